import { useMemo, useState, type ReactNode } from 'react';
import { shortChipName } from '../../shared/card/chips';
import { savings, shortChips, type Saving } from '../../shared/scheme/outlook';
import type { Scheme } from '../../shared/scheme/scheme';
import type { SpecimenKind } from '../../shared/scheme/specimen';
import { counted, listed } from '../../shared/words';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { Panel } from '../components/layout';
import { Badge } from '../components/status';
import { replaceDraft } from './store';

export const SAVINGS_ID = 'savings';
export const ANSWER_ID = 'chip-to-buy';

const MOST_OF_A_KIND = 4;
const HARMS = {
  harmless: <Badge tone="good">Harmless</Badge>,
  loss: <Badge tone="warn">Gives something up</Badge>,
  privacy: <Badge tone="bad">Less private</Badge>,
};

/** Its button goes, and the whole list does once every chip fits, so the focus needs a new home. */
function apply({ scheme }: Saving): void {
  replaceDraft(scheme);
  requestAnimationFrame(() =>
    (document.getElementById(SAVINGS_ID) ?? document.getElementById(ANSWER_ID))?.focus(),
  );
}

interface Props {
  scheme: Scheme;
  kind: SpecimenKind;
  editable: boolean;
}

/** Nothing, unless a chip in use is short. */
export function Savings({ scheme, kind, editable }: Props): ReactNode {
  const [asking, setAsking] = useState<Saving>();
  const short = useMemo(() => shortChips(scheme, kind), [scheme, kind]);
  const found = useMemo(() => (short.length ? savings(scheme, kind) : []), [scheme, kind, short]);
  if (!short.length) return null;
  const shown = found.filter(
    (saving) => found.filter(({ harm }) => harm === saving.harm).indexOf(saving) < MOST_OF_A_KIND,
  );
  const enoughFor = ({ bytes }: Saving): string[] =>
    short.filter((chip) => chip.short <= bytes).map(({ chip }) => shortChipName(chip));
  return (
    <div id={SAVINGS_ID} tabIndex={-1} className="savings">
      <Panel title="Ways to make it fit">
        <p className="muted">
          {listed(short.map((own) => `${shortChipName(own.chip)} is ${counted(own.short, 'byte')} short`))}.{' '}
          {!shown.length
            ? 'Nothing here can be made smaller. '
            : shown[0]!.harm !== 'harmless' && 'No harmless saving is left. '}
          You can also buy a larger chip, and change Chips in use under General.
        </p>
        {shown.map((saving) => (
          <div key={saving.change} className="saving">
            <strong className="number">{counted(saving.bytes, 'byte')}</strong>
            <div>
              <p>
                {saving.change} {HARMS[saving.harm]}
              </p>
              <p className="small muted">
                {saving.price} {enoughFor(saving).length > 0 && `Enough for ${listed(enoughFor(saving))}.`}
              </p>
            </div>
            <Button
              small
              disabled={!editable}
              onClick={() => (saving.price ? setAsking(saving) : apply(saving))}
            >
              Apply{saving.price && '…'}
              <span className="visually-hidden">: {saving.change}</span>
            </Button>
          </div>
        ))}
      </Panel>
      {asking && (
        <Dialog
          title={`${asking.change}?`}
          action="Change the draft"
          danger
          onAction={() => (setAsking(undefined), apply(asking))}
          onClose={() => setAsking(undefined)}
        >
          <p>{asking.price}</p>
          <p className="muted">
            It saves {counted(asking.bytes, 'byte')}. No card changes until you publish.
          </p>
        </Dialog>
      )}
    </div>
  );
}
