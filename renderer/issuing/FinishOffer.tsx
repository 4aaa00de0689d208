import { useState, type ReactNode } from 'react';
import type { FailureReport } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import { inGroupsOfFour } from '../../shared/words';
import { useShell } from '../app/store';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';
import { Notice } from '../components/status';
import { TestCardChoice, useMayWrite } from './CardReadiness';
import { giveUpCard } from './purposes';
import { finishCard } from './store';

/** For a failure that left the card as it was. */
export function FailureNotice({ failure }: { failure: FailureReport }): ReactNode {
  return (
    <Notice tone="bad" title={failure.cardState ? 'Nothing was written to the card' : 'Nothing was saved'}>
      <p>{failure.message}</p>
    </Notice>
  );
}

export function FinishOffer(): ReactNode {
  const card = useShell((state) => state.station.card);
  const mayWrite = useMayWrite();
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
        <Button kind="primary" disabled={!mayWrite} onClick={() => finishCard(card.card)}>
          Finish this card
        </Button>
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
        </Dialog>
      )}
    </>
  );
}
