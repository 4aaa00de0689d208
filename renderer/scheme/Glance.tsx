import type { ReactNode } from 'react';
import { shortChipName, type ChipId } from '../../shared/card/chips';
import { blankImage } from '../../shared/citizen/budget';
import { outlookOn, STANDARD_CHIPS, type Verdict } from '../../shared/scheme/outlook';
import type { Scheme } from '../../shared/scheme/scheme';
import { capitalised } from '../../shared/words';
import { Button } from '../components/Button';
import { Panel } from '../components/layout';
import { Badge, inputId, Notice } from '../components/status';
import { StackedBar } from '../memory/charts';
import { useEditor } from './store';

const MAX_LISTED = 4;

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

function goToProblem(key: string): void {
  const [first, at] = key.split('.');
  useEditor.setState(
    first === 'services' && at
      ? { tab: 'services', service: Number(at) }
      : { tab: first === 'face' ? 'face' : 'scheme' },
  );
  // The field may not exist until its tab has been drawn.
  requestAnimationFrame(() => document.getElementById(inputId(key))?.focus());
}

export function Problems(): ReactNode {
  const { draft, problems } = useEditor();
  if (!problems.size) return null;
  const placeOf = (key: string): string => {
    const [first, at, , item] = key.split('.');
    const service = first === 'services' ? draft!.services[Number(at)] : undefined;
    return service ? [service.name, service.items[Number(item)]?.name].filter(Boolean).join(', ') : 'Scheme';
  };
  return (
    <Notice tone="warn" title={`${problems.size} to mend before publishing`}>
      {[...problems]
        .reverse()
        .slice(0, MAX_LISTED)
        .map(([key, message]) => (
          <span key={key} className="small">
            <Button kind="link" onClick={() => goToProblem(key)}>
              {placeOf(key)}: {message}
            </Button>
          </span>
        ))}
    </Notice>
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
