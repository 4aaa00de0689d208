import { useMemo, useState, type ReactNode } from 'react';
import { chipName } from '../../shared/card/chips';
import type { CardImage } from '../../shared/card/image';
import { cautiousCost } from '../../shared/citizen/budget';
import { isCitizenAid } from '../../shared/citizen/profile';
import { bytesIn, decidingUse, segmentsOf } from '../../shared/inspect/memory-parts';
import { counted } from '../../shared/words';
import { Panel } from '../components/layout';
import { figure, FillBar, LimitBar } from '../components/memory/SegmentBar';
import { SegmentKey, SegmentSums } from '../components/memory/SegmentKey';

/** Why a written card shows less than the desk asked for. */
function allowance({ applications }: CardImage, taken: number): string {
  const own = applications.filter(({ aid }) => isCitizenAid(aid));
  if (!own.length || own.some(({ listing }) => listing !== 'complete')) return '';
  const allowed = own.reduce((sum, application) => sum + cautiousCost(application), 0);
  return ` Its citizen services take about ${figure(taken)} bytes. Before writing them, the desk and the memory budget allow up to ${figure(allowed)}, with a safety margin.`;
}

export function MemoryTab({ image }: { image: CardImage }): ReactNode {
  const use = useMemo(() => decidingUse(image), [image]);
  const [chosen, onChoose] = useState<string>();
  const { capacity, measured, parts } = use;
  const segments = segmentsOf(use);
  const order = segments.map(({ key }) => key);
  const choosing = { order, chosen: order.find((key) => key === chosen), onChoose };
  const free = bytesIn(parts.filter(({ kind }) => kind === 'free'));
  const used = measured && capacity ? Math.max(0, capacity - free) : bytesIn(segments);
  const knowsFree = measured || capacity !== undefined;
  const answer = measured
    ? `${counted(free, 'byte')} free, by the card’s own count`
    : capacity
      ? `These services need up to ${figure(used)} of ${counted(capacity, 'byte')}`
      : 'The size of this chip is not known';
  return (
    <div className="memory-split">
      <div className="stack">
        <Panel>
          <div>
            <h2 className="memory-answer">{answer}</h2>
            <p className="muted">
              {measured
                ? `The desk goes by this figure.${allowance(image, bytesIn(segments.filter(({ kind }) => kind === 'citizen')))}`
                : 'There is no count from the card itself, so this is the desk’s estimate, with its safety margin. For a card yet to be written, the desk adds whatever is on it already, and any room kept for ITSO.'}
            </p>
          </div>
          {used > 0 && <FillBar pieces={segments} choosing={choosing} />}
          {capacity && (
            <div>
              <h3>On its {chipName(image.chip)}</h3>
              <LimitBar pieces={segments} capacity={capacity} choosing={choosing} />
            </div>
          )}
          {used > 0 && (
            <p className="small muted">
              Choose a part to see its data, padding, backup and overhead. Each share is an estimate.
            </p>
          )}
        </Panel>
        <SegmentSums segments={segments} choosing={choosing} />
      </div>
      <SegmentKey
        segments={segments}
        choosing={choosing}
        totals={
          knowsFree
            ? [
                ['In all', used],
                ['Free', free],
              ]
            : [['In all', used]]
        }
      />
    </div>
  );
}
