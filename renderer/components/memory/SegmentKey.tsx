import { ChevronDown, ChevronRight } from 'lucide-react';
import { useEffect, useRef, type ReactNode } from 'react';
import { bytesIn, type PartKind, type Segment } from '../../../shared/inspect/memory-parts';
import { Panel } from '../layout';
import { colourOf, figure, type Choosing } from './SegmentBar';

const KINDS: [kind: PartKind, name: string][] = [
  ['data', 'Data'],
  ['padding', 'Padding'],
  ['backup', 'Backup copy'],
  ['overhead', 'Chip overhead'],
  ['itso', 'ITSO'],
  ['margin', 'Safety margin'],
  ['lost', 'Lost'],
];

function Breakdown({ segment: { parts, bytes } }: { segment: Segment }): ReactNode {
  return (
    <dl className="segment-breakdown">
      {KINDS.map(([kind, name]) => {
        const share = bytesIn(parts.filter((part) => part.kind === kind));
        return (
          share > 0 && (
            <div key={kind}>
              <dt>{name}</dt>
              <dd>
                <span className="share" style={{ width: `${(100 * share) / bytes}%` }} />
              </dd>
              <dd className="number">{figure(share)}</dd>
            </div>
          )
        );
      })}
    </dl>
  );
}

interface Props {
  segments: Segment[];
  choosing: Choosing;
}

/** The key to the bars. The segment that is chosen opens to show where its bytes go. */
export function SegmentKey({
  segments,
  choosing: { chosen, onChoose },
  totals,
}: Props & { totals: [name: string, bytes: number][] }): ReactNode {
  const list = useRef<HTMLUListElement>(null);
  // Only the list moves, so that the chart stays under the mouse.
  useEffect(() => {
    const [box, open] = [list.current, list.current?.querySelector<HTMLElement>('[data-open=true]')];
    if (box && open)
      box.scrollTop = Math.min(
        open.offsetTop,
        Math.max(box.scrollTop, open.offsetTop + open.offsetHeight - box.clientHeight),
      );
  }, [chosen]);
  return (
    <Panel title="What fills it" actions={<span className="small muted">Bytes</span>}>
      <ul ref={list} className="plain-list segment-key">
        {segments.map((segment, at) => {
          const isOpen = segment.key === chosen;
          const Chevron = isOpen ? ChevronDown : ChevronRight;
          return (
            <li key={segment.key} data-open={isOpen} style={colourOf(segment, at)}>
              <button
                type="button"
                aria-expanded={isOpen}
                onClick={() => onChoose(isOpen ? undefined : segment.key)}
              >
                <span className="segment-swatch" aria-hidden>
                  {at + 1}
                </span>
                <span>{segment.name}</span> <span className="number">{figure(segment.bytes)}</span>
                <Chevron aria-hidden />
              </button>
              {isOpen && <Breakdown segment={segment} />}
            </li>
          );
        })}
      </ul>
      <dl className="segment-totals">
        {totals.map(([name, bytes]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd className="number">{figure(bytes)}</dd>
          </div>
        ))}
      </dl>
    </Panel>
  );
}

/** How each figure of the chosen segment is reached. */
export function SegmentSums({ segments, choosing }: Props): ReactNode {
  const segment = segments.find(({ key }) => key === choosing.chosen);
  if (!segment) return null;
  return (
    <Panel title={`${segment.name}, file by file`}>
      <table className="segment-sums">
        <thead>
          <tr>
            <th scope="col">File</th>
            <th scope="col">Taken by</th>
            <th scope="col" className="number">
              Bytes
            </th>
            <th scope="col">Why</th>
          </tr>
        </thead>
        <tbody>
          {segment.parts.map(({ file, kind, bytes, sum }, at, parts) => (
            <tr key={at}>
              <th scope="row">
                <span className={file && file === parts[at - 1]?.file ? 'visually-hidden' : undefined}>
                  {file ?? 'All of it'}
                </span>
              </th>
              <td>{KINDS.find(([known]) => known === kind)?.[1]}</td>
              <td className="number">{figure(bytes)}</td>
              <td className="muted">{sum}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Panel>
  );
}
