import { ArrowRight, Check, Printer } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { chipName } from '../../shared/card/chips';
import { dateInWords } from '../../shared/dates';
import { chosenServices, fullName } from '../../shared/holder/cardholder';
import type { Printable } from '../../shared/ipc/batches/types';
import { needsPin } from '../../shared/scheme/scheme';
import { counted, inGroupsOfFour, listed } from '../../shared/words';
import { useAnswer } from '../app/store';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { Columns, Facts, Page, Panel } from '../components/layout';
import { Notice } from '../components/status';
import { useEnter } from '../components/use-enter';
import { RekeyOffer } from '../keys/RekeyOffer';
import { openCard } from '../people/store';
import { CardFace } from '../printing/CardFace';
import { PaperWarnings, printOne, saveOne, SHEET_NAMES, styled, type Sheets } from '../printing/papers';
import { awaitsPrinting, isNewCard, useDesk, type Step } from './state';
import { Steps } from './Steps';
import { nextCardholder } from './store';

type Props = Extract<Step, { name: 'done' }>;

function Written({ issued: { card, notes = [], verifiedBytes, provedKeys } }: Props): ReactNode {
  return (
    <>
      <Notice tone="good" title="Card written and checked">
        <details>
          <summary>Technical details</summary>
          {chipName(card.chip)}, UID {card.uid}.{' '}
          {verifiedBytes ? `${counted(verifiedBytes, 'byte')} read back` : 'No data needed writing'}, and{' '}
          {counted(provedKeys, 'key')} proved.
        </details>
      </Notice>
      {notes.map((note) => (
        <Notice key={note} tone="warn" title={note} />
      ))}
    </>
  );
}

function Printing({ printable, onDone }: { printable: Printable; onDone(): void }): ReactNode {
  const [done, setDone] = useState<Sheets[]>([]);
  const [isAsking, setIsAsking] = useState(false);
  const kinds: Sheets[] = printable.pin ? ['faces', 'letters', 'pins'] : ['faces', 'letters'];
  const act = (what: Sheets, how: typeof printOne) => async (): Promise<unknown> =>
    (await how(what, printable)) && setDone((earlier) => [...earlier, what]);
  const goOn = (): void => (printable.pin && !done.includes('pins') ? setIsAsking(true) : onDone());
  useEnter(goOn);
  return (
    <>
      <Panel title="Print">
        <PaperWarnings details={printable.details} />
        {kinds.map((what) => (
          <div key={what} className="row">
            <Button icon={done.includes(what) ? Check : Printer} onClick={act(what, printOne)}>
              Print the {SHEET_NAMES[what]}
            </Button>
            <Button kind="link" onClick={act(what, saveOne)}>
              Save the {SHEET_NAMES[what]} as PDF
            </Button>
          </div>
        ))}
      </Panel>
      <div className="row">
        <Button kind="primary" onClick={goOn}>
          Continue <ArrowRight aria-hidden />
        </Button>
      </div>
      {isAsking && (
        <Dialog
          title="Go on without the PIN letter?"
          action="Go on without it"
          dismiss="Go back"
          danger
          onAction={onDone}
          onClose={() => setIsAsking(false)}
        >
          <p>Their PIN is kept nowhere else. Without the letter it will have to be reset.</p>
        </Dialog>
      )}
    </>
  );
}

export function DoneStep(step: Props): ReactNode {
  const [{ card }, { pin }] = [step.issued, step];
  const [person] = useAnswer('holders.open', card.holderId!);
  const [isNew, isPrinting] = [isNewCard(step), awaitsPrinting(step)];
  useEnter(!isPrinting && nextCardholder);
  const printable = {
    card,
    details: person?.details ?? card.holder,
    photo: person?.photo,
    pin,
    hasPinLetter: Boolean(pin),
  };
  const { holder, scheme } = card;
  const title = !isNew ? 'Card updated' : isPrinting ? 'Print the card and letter' : 'Hand over the card';
  return (
    <Page title={title} actions={<Steps at={isPrinting ? 'Print' : 'Hand over'} isChange={!isNew} />}>
      <Columns side={<CardFace {...styled(printable)} photo={person?.photo} />}>
        {(isPrinting || !isNew) && <Written {...step} />}
        {isPrinting &&
          step.issued.outcome === 'finished' &&
          !pin &&
          chosenServices(scheme, holder).some(needsPin) && (
            <Notice tone="warn" title="There is no PIN letter for this card">
              <p>
                A PIN that they typed themselves is on the card. If one was chosen for them, nobody has it:
                open their record and choose Reset PIN.
              </p>
            </Notice>
          )}
        {isPrinting ? (
          person ? (
            <Printing
              printable={printable}
              onDone={() => useDesk.setState({ step: { ...step, pin: undefined, isPrinted: true } })}
            />
          ) : (
            // Another desk may have erased them, or the register may be away.
            <div className="row">
              <Button kind="quiet" onClick={nextCardholder}>
                Leave without printing
              </Button>
            </div>
          )
        ) : (
          <>
            {isNew && <Notice tone="good" title={`Give the card to ${fullName(holder)}`} />}
            {person?.faceIsOutOfDate && (
              <Notice tone="warn" title="What is printed on the card is out of date">
                <p>Open their record to print it again, or to replace it.</p>
              </Notice>
            )}
            <RekeyOffer />
            <Panel>
              <Facts
                rows={[
                  ['Cardholder', fullName(holder)],
                  ['Card number', inGroupsOfFour(holder.cardNumber)],
                  ['Valid until', dateInWords(holder.expiry)],
                  [
                    'Services',
                    listed(
                      chosenServices(scheme, holder)
                        .slice(1)
                        .map(({ name }) => name),
                    ) || 'None',
                  ],
                ]}
              />
            </Panel>
            <div className="row">
              <Button kind="primary" onClick={nextCardholder}>
                Next cardholder
              </Button>
              <Button kind="quiet" onClick={() => (nextCardholder(), openCard(card))}>
                Open their record
              </Button>
            </div>
          </>
        )}
      </Columns>
    </Page>
  );
}
