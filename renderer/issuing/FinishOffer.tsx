import { useState, type ReactNode } from 'react';
import type { FailureReport } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import type { CardView } from '../../shared/ipc/cards/types';
import { inGroupsOfFour } from '../../shared/words';
import { ask, useShell } from '../app/store';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { Notice } from '../components/status';
import { TestCardChoice, useMayWrite } from './CardReadiness';
import { beginEditing, giveUpCard } from './purposes';
import { useDesk } from './state';
import { checkDetails, finishCard } from './store';

/** For a failure that left the card as it was. */
export function FailureNotice({ failure }: { failure: FailureReport }): ReactNode {
  const unsaved =
    failure.code === 'unanswered' ? 'It is not known whether this was saved' : 'Nothing was saved';
  return (
    <Notice tone="bad" title={failure.cardState ? 'Nothing was written to the card' : unsaved}>
      <p>{failure.message}</p>
    </Notice>
  );
}

async function editHolderOf({ holderId }: CardView): Promise<boolean> {
  const person = await ask('holders.open', holderId!);
  if (person) beginEditing(person);
  return Boolean(person);
}

/** What others have written since the change was begun is asked about on the check page. */
async function finishOrAsk(card: CardView): Promise<void> {
  await finishCard(card);
  const { step } = useDesk.getState();
  if ('failure' in step && step.failure?.code === 'others-data' && (await editHolderOf(card)))
    await checkDetails();
}

export function FinishOffer(): ReactNode {
  const card = useShell((state) => state.station.card);
  const mayWrite = useMayWrite();
  const isEditing = useDesk(({ purpose }) => purpose?.kind === 'edit');
  if (card.kind !== 'unfinished') return null;
  const { holder } = card.card;
  return (
    <Notice tone="warn" title={`The card on the reader is half-written for ${fullName(holder)}`}>
      <p>
        Its number is {inGroupsOfFour(holder.cardNumber)}. Finishing carries on from where it stopped, with
        nothing to type again.
      </p>
      <TestCardChoice />
      <div className="row">
        <Button kind="primary" disabled={!mayWrite} onClick={() => finishOrAsk(card.card)}>
          Finish this card
        </Button>
        {card.card.status === 'amending' && !isEditing && (
          <Button onClick={() => editHolderOf(card.card)}>Make a different change</Button>
        )}
        <AnotherBlank personId={card.card.holderId!} />
      </div>
    </Notice>
  );
}

export function AnotherBlank({ personId }: { personId: string }): ReactNode {
  const [asking, setAsking] = useState(false);
  return (
    <>
      <Button onClick={() => setAsking(true)}>Use another blank</Button>
      {asking && (
        <Dialog
          title="Give this card up?"
          action="Give it up"
          dismiss="Keep it"
          danger
          onAction={() => (setAsking(false), giveUpCard(personId))}
          onClose={() => setAsking(false)}
        >
          <p>It will be cancelled as damaged. Their details go on another blank, with a new number.</p>
          <p>
            If it has been in use, what providers have written on it, such as a balance, is not carried over.
            Finishing it keeps all of that.
          </p>
        </Dialog>
      )}
    </>
  );
}
