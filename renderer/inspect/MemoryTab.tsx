import { useMemo, useState, type ReactNode } from 'react';
import type { CardImage } from '../../shared/card/image';
import { bytesIn, memoryUse, type MemoryPart } from '../../shared/inspect/memory-parts';
import { counted } from '../../shared/words';
import { Panel } from '../components/layout';
import { BlockMap, MemoryKey, StackedBar } from '../components/memory/charts';
import { explainPart } from '../components/memory/kinds';
import { MemoryTable } from '../components/memory/MemoryTable';

export function MemoryTab({ image }: { image: CardImage }): ReactNode {
  const use = useMemo(() => memoryUse(image), [image]);
  const [pointed, setPointed] = useState<MemoryPart>();
  const free = counted(bytesIn(use.parts.filter(({ kind }) => kind === 'free')), 'byte');
  const title = use.measured
    ? `${free} free, by the card’s own count`
    : use.capacity
      ? `An estimated ${free} free`
      : 'The size of this chip is not known';
  const chart = { use, pointed, onPoint: setPointed };
  return (
    <div className="memory-split">
      <Panel title={title}>
        <StackedBar {...chart} />
        <BlockMap {...chart} columns={24} />
        <MemoryKey parts={use.parts} />
        <p className="memory-pointed" aria-live="polite">
          {pointed
            ? explainPart(pointed)
            : 'Each square is a 32-byte block. Point at a part to see its sum. All but the card’s own count are estimates.'}
        </p>
      </Panel>
      <Panel>
        <MemoryTable parts={use.parts} onPoint={setPointed} />
      </Panel>
    </div>
  );
}
