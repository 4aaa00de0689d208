import type { ReactNode } from 'react';
import { shortChipName } from '../../shared/card/chips';
import { blankImage, marginInWords } from '../../shared/citizen/budget';
import { chipsToShow, outlookOn } from '../../shared/scheme/outlook';
import type { Scheme } from '../../shared/scheme/scheme';
import { Panel } from '../components/layout';
import { figure, LimitBar } from '../components/memory/SegmentBar';
import { piecesOf } from '../components/MemoryBar';
import { scaleFor, VerdictBadge } from './ChipRow';

/** The budget in brief, beside the fields that change it. */
export function Glance({ scheme }: { scheme: Scheme }): ReactNode {
  const rows = chipsToShow(scheme).map((chip) => ({
    chip,
    ...outlookOn(blankImage(chip), scheme, 'typical'),
  }));
  return (
    <Panel title={`Needs up to ${figure(rows[0]!.budget.cautiousBytes)} bytes`}>
      {rows.map(({ chip, verdict, budget }) => (
        <div key={chip} className="glance" role="group" aria-label={shortChipName(chip)}>
          <div className="row spread small">
            <span>
              <strong>{shortChipName(chip)}</strong> <span className="muted">{marginInWords(budget)}</span>
            </span>
            <VerdictBadge verdict={verdict} />
          </div>
          <LimitBar pieces={piecesOf(budget)} capacity={budget.capacity} scale={scaleFor(rows)} />
        </div>
      ))}
      <p className="small muted">For a typical cardholder with every service.</p>
    </Panel>
  );
}
