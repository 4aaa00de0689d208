import type { ReactNode } from 'react';
import type { FailureReport } from '../../shared/errors';
import { fullName } from '../../shared/holder/cardholder';
import { inGroupsOfFour } from '../../shared/words';
import { useShell } from '../app/store';
import { Button } from '../components/Button';
import { Notice } from '../components/status';
import { TestCardChoice, useMayWrite } from './CardReadiness';
import { finishCard } from './store';

/** For a failure that left the card as it was. */
export function FailureNotice({ failure }: { failure: FailureReport }): ReactNode {
  return (
    <Notice tone="bad" title="Nothing was written to the card">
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
      <Button kind="primary" disabled={!mayWrite} onClick={() => finishCard(card.card)}>
        Finish this card
      </Button>
    </Notice>
  );
}
