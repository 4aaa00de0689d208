import type { ReactNode } from 'react';
import { marginInWords } from '../../shared/citizen/budget';
import type { Segment } from '../../shared/inspect/memory-parts';
import type { Outlook, Verdict } from '../../shared/scheme/outlook';
import { capitalised, counted } from '../../shared/words';
import { figure, LimitBar, type Choosing } from '../components/memory/SegmentBar';
import { Badge, ToneIcon } from '../components/status';

export function scaleFor(outlooks: Outlook[]): number {
  return Math.max(...outlooks.flatMap(({ budget }) => [budget.capacity, budget.cautiousBytes]));
}

export function VerdictBadge({ verdict }: { verdict: Verdict }): ReactNode {
  const tone = verdict === 'fits' ? 'good' : verdict === 'tight' ? 'warn' : 'bad';
  return (
    <Badge tone={tone}>
      <ToneIcon tone={tone} />
      {capitalised(verdict)}
    </Badge>
  );
}

interface Props {
  name: string;
  note?: string;
  isBest?: boolean;
  outlook: Outlook;
  segments: Segment[];
  scale: number;
  choosing: Choosing;
}

export function ChipRow({
  name,
  note,
  isBest,
  outlook: { verdict, budget },
  segments,
  scale,
  choosing,
}: Props): ReactNode {
  const unsuitable = budget.obstacle?.code === 'unsuitable-card' && budget.obstacle.message;
  return (
    <div className="chip-row" role="group" aria-label={name} data-chosen={isBest}>
      <div>
        <strong>{name}</strong>
        <p className="small muted">{note}</p>
      </div>
      <LimitBar pieces={segments} capacity={budget.capacity} scale={scale} choosing={choosing} />
      <div className="chip-verdict small">
        <span className="visually-hidden">
          Needs up to {figure(budget.cautiousBytes)} of {counted(budget.capacity, 'byte')}.{' '}
        </span>
        <VerdictBadge verdict={verdict} /> {!unsuitable && <span>{marginInWords(budget)}</span>}
      </div>
      {unsuitable && <p className="small field-error chip-obstacle">{unsuitable}</p>}
    </div>
  );
}
