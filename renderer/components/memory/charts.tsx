import './memory.css';
import type { ReactNode } from 'react';
import { BLOCK } from '../../../shared/card/memory';
import {
  bytesIn,
  type MemoryPart,
  type MemoryUse,
  type PartKind,
} from '../../../shared/inspect/memory-parts';
import { colourOf, KIND_NAMES } from './kinds';

interface ChartProps {
  use: MemoryUse;
  pointed?: MemoryPart;
  onPoint?(part: MemoryPart | undefined): void;
}

function Piece({
  part,
  bytes,
  of,
  use,
  pointed,
  onPoint,
}: ChartProps & { part: MemoryPart; bytes: number; of: number }): ReactNode {
  return (
    <span
      className={`part part-${part.kind}`}
      data-pointed={part === pointed}
      style={{ ...colourOf(part.aid, use.parts), width: `${(100 * bytes) / of}%` }}
      onMouseEnter={() => onPoint?.(part)}
    />
  );
}

/** The charts are for the eye: the same figures are in MemoryTable. */
export function StackedBar(props: ChartProps): ReactNode {
  const { parts, capacity = Infinity } = props.use;
  const total = bytesIn(parts);
  return (
    <div className="stacked-bar" aria-hidden onMouseLeave={() => props.onPoint?.(undefined)}>
      {parts.map((part, at) => (
        <Piece key={at} {...props} part={part} bytes={part.bytes} of={total} />
      ))}
      {total > capacity && <span className="beyond" style={{ left: `${(100 * capacity) / total}%` }} />}
    </div>
  );
}

export function BlockMap({ columns, ...props }: ChartProps & { columns: number }): ReactNode {
  const rowBytes = columns * BLOCK;
  const { parts, capacity = Infinity } = props.use;
  const rows: [MemoryPart, number][][] = [];
  let at = 0;
  for (const part of parts) {
    // A dump can claim any size: no chip has more rows than this.
    for (const end = Math.min(at + part.bytes, 2048 * BLOCK); at < end;) {
      const bytes = Math.min(end - at, rowBytes - (at % rowBytes));
      (rows[Math.floor(at / rowBytes)] ??= []).push([part, bytes]);
      at += bytes;
    }
  }
  return (
    <div
      className="block-map"
      aria-hidden
      style={{ ['--columns' as string]: columns }}
      onMouseLeave={() => props.onPoint?.(undefined)}
    >
      {rows.map((pieces, n) => (
        <div key={n} className="block-row">
          {pieces.map(([part, bytes], piece) => (
            <Piece key={piece} {...props} part={part} bytes={bytes} of={rowBytes} />
          ))}
          {at > capacity && (n + 1) * rowBytes > capacity && (
            <span className="beyond" style={{ left: `${Math.max(0, 100 * (capacity / rowBytes - n))}%` }} />
          )}
        </div>
      ))}
    </div>
  );
}

export function MemoryKey({ parts }: { parts: MemoryPart[] }): ReactNode {
  const kinds = (Object.keys(KIND_NAMES) as PartKind[]).filter((kind) =>
    parts.some((part) => part.kind === kind),
  );
  return (
    <ul className="row plain-list small muted" aria-label="Key">
      {kinds.map((kind) => (
        <li key={kind} className="memory-name">
          <span
            className={`swatch part part-${kind}`}
            style={colourOf(
              kind === 'itso' ? undefined : parts.find((part) => part.kind === 'data')?.aid,
              parts,
            )}
          />{' '}
          {KIND_NAMES[kind]}
        </li>
      ))}
    </ul>
  );
}
