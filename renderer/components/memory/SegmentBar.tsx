// The bars are for the eye and the mouse. The same figures, and the same choice, are in SegmentKey.
import './memory.css';
import type { CSSProperties, ReactNode } from 'react';
import { bytesIn, type Segment } from '../../../shared/inspect/memory-parts';

const SERIES = 6;

export type Piece = Pick<Segment, 'key' | 'name' | 'kind' | 'bytes'> & {
  /** Less than its bytes, where a chip's limit cuts it short. */
  drawn?: number;
};

export interface Choosing {
  /** Every segment on the screen, by key. Its place here gives each its number and colour. */
  order: string[];
  chosen?: string;
  onChoose(key: string | undefined): void;
}

export const figure = (bytes: number): string => bytes.toLocaleString('en-GB');

export function colourOf({ kind }: Piece, at: number): CSSProperties {
  const colour = kind === 'citizen' ? `series-${(at % SERIES) + 1}` : kind === 'lost' ? 'bad' : 'muted';
  return { '--segment': `var(--${colour})` } as CSSProperties;
}

function Pieces({ pieces, choosing }: { pieces: Piece[]; choosing?: Choosing }): ReactNode {
  return pieces.map((piece) => {
    const { key, name, bytes, drawn = bytes } = piece;
    const at = choosing?.order.indexOf(key) ?? 0;
    const isChosen = choosing?.chosen === key;
    return (
      <span
        key={key}
        className="segment"
        data-dimmed={Boolean(choosing?.chosen) && !isChosen}
        title={choosing && `${name}: ${figure(bytes)} bytes`}
        style={{ ...colourOf(piece, at), flexGrow: drawn }}
        onClick={() => choosing?.onChoose(isChosen ? undefined : key)}
      >
        {choosing && (
          <>
            <span className="segment-number">{at + 1}</span>
            <span className="segment-name">{name}</span>
            <span className="segment-bytes">{figure(bytes)}</span>
          </>
        )}
      </span>
    );
  });
}

/** What fills a card, across the whole width, so that even a small service has room for its name. */
export function FillBar({ pieces, choosing }: { pieces: Piece[]; choosing: Choosing }): ReactNode {
  return (
    <div className="segments fill-bar" aria-hidden>
      <Pieces pieces={pieces} choosing={choosing} />
    </div>
  );
}

interface LimitProps {
  pieces: Piece[];
  capacity: number;
  /** The bytes that the full width stands for. */
  scale?: number;
  /** Without it the bar is slim and unlabelled, for beside a sentence. */
  choosing?: Choosing;
}

function within(pieces: Piece[], capacity: number): Piece[] {
  return pieces.flatMap((piece, at) => {
    const room = capacity - bytesIn(pieces.slice(0, at));
    return room > 0 ? { ...piece, drawn: Math.min(piece.bytes, room) } : [];
  });
}

/** A chip as a box that ends at its limit. What does not fit is drawn as one piece past it. */
export function LimitBar({ pieces, capacity, scale = 0, choosing }: LimitProps): ReactNode {
  const total = bytesIn(pieces);
  const share = (bytes: number): string => `${(100 * bytes) / Math.max(scale, capacity, total)}%`;
  return (
    <div className={choosing ? 'limit-bar' : 'limit-bar slim'} aria-hidden>
      <span className="limit-box" style={{ width: share(capacity) }} />
      <span className="segments" style={{ width: share(Math.min(total, capacity)) }}>
        <Pieces pieces={within(pieces, capacity)} choosing={choosing} />
      </span>
      {total > capacity && (
        <span className="limit-excess" style={{ left: share(capacity), width: share(total - capacity) }}>
          {choosing && <span>No room</span>}
        </span>
      )}
      <span className="limit-mark" style={{ width: share(capacity) }}>
        {choosing && <span>{figure(capacity)}</span>}
      </span>
    </div>
  );
}
