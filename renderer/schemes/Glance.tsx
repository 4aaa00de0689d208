import type { ReactNode } from 'react';
import { shortChipName, type ChipId } from '../../shared/card/chips';
import { blankImage } from '../../shared/citizen/budget';
import { outlookOn, STANDARD_CHIPS, type Verdict } from '../../shared/scheme/outlook';
import type { Scheme } from '../../shared/scheme/scheme';
import { capitalised } from '../../shared/words';
import { Panel } from '../components/layout';
import { StackedBar } from '../components/memory/charts';
import { Badge } from '../components/status';

export function chipsToShow({ chips }: Scheme): ChipId[] {
  return [...new Set([...STANDARD_CHIPS, ...chips])];
}

export function VerdictBadge({ verdict }: { verdict: Verdict }): ReactNode {
  return (
    <Badge tone={verdict === 'fits' ? 'good' : verdict === 'tight' ? 'warn' : 'bad'}>
      {capitalised(verdict)}
    </Badge>
  );
}

/** The budget in brief, beside the fields that change it. */
export function Glance({ scheme }: { scheme: Scheme }): ReactNode {
  return (
    <Panel title="Estimated memory">
      {chipsToShow(scheme).map((chip) => {
        const { verdict, budget, use } = outlookOn(blankImage(chip), scheme, 'typical');
        return (
          <div key={chip} className="glance" role="group" aria-label={shortChipName(chip)}>
            <div className="row spread small">
              <span>
                <strong>{shortChipName(chip)}</strong>{' '}
                <span className="muted">
                  {budget.bytes.toLocaleString('en-GB')} of {budget.capacity.toLocaleString('en-GB')}
                </span>
              </span>
              <VerdictBadge verdict={verdict} />
            </div>
            <StackedBar use={use} />
          </div>
        );
      })}
      <p className="small muted">For a typical cardholder with every service.</p>
    </Panel>
  );
}
