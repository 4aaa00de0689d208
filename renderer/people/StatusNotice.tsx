import type { ReactNode } from 'react';
import { dateInWords, localDate } from '../../shared/dates';
import { presentCard, standingOf } from '../../shared/holder/standing';
import { isInUse, REASONS, takesSupervisor } from '../../shared/ipc/cards/types';
import type { HolderRecord } from '../../shared/ipc/people/types';
import { inGroupsOfFour } from '../../shared/words';
import { ask, mayAct, useShell } from '../app/store';
import { VerificationNotice } from '../checking/verdicts';
import { Button } from '../components/Button';
import { Notice, type Tone } from '../components/status';
import { dayOf } from './words';

const STATUS_ID = 'standing';

/** For a button that changes their status, and so goes from under the focus. */
export const focusStatus = (): void => document.getElementById(STATUS_ID)?.focus();

/** Where they stand, before anything else on their page. */
export function StatusNotice({ record, onChange }: { record: HolderRecord; onChange(): void }): ReactNode {
  const { id, closed, closedAt, cards } = record;
  const card = presentCard(cards);
  const standing = standingOf({ closed, card: card && { ...card, ...card.holder } }, localDate(new Date()));
  const [number, expiry] = card
    ? [inGroupsOfFour(card.holder.cardNumber), dateInWords(card.holder.expiry)]
    : [];
  const notice = (tone: Tone, title: string, detail: string, action?: ReactNode): ReactNode => (
    <div className="verdict" id={STATUS_ID} tabIndex={-1}>
      <Notice tone={tone} title={title}>
        <p>{detail}</p>
        {action}
      </Notice>
    </div>
  );
  const onReader = useShell(({ station }) => station.card);
  if (onReader.kind === 'issued' && onReader.doubt && onReader.card.holderId === id)
    return <VerificationNotice {...onReader.doubt} />;
  if (closed) {
    const reopen = mayAct('supervisor') && (
      <Button small onClick={() => ask('holders.reopen', id).then(onChange).then(focusStatus)}>
        This was a mistake: reopen it
      </Button>
    );
    const who = takesSupervisor(closed) ? ' Only a supervisor can give them a new one.' : '';
    return notice(
      'bad',
      `Record closed: ${REASONS[closed].toLowerCase()}`,
      `${closedAt ? `Closed on ${dayOf(closedAt)}. ` : ''}They have no valid card.${who}`,
      reopen,
    );
  }
  if (!card) return notice('info', 'No card yet', 'Their details are saved.');
  if (standing === 'valid') return notice('good', 'Valid card', `${number}, until ${expiry}.`);
  if (standing === 'expired') return notice('warn', 'Expired card', `${number} expired on ${expiry}.`);
  if (standing === 'half-written') return notice('warn', 'No valid card', 'Their card is half-written.');
  if (standing === 'cancelled')
    return notice(
      'bad',
      'No valid card',
      `${number} was cancelled on ${dayOf(card.cancelledAt!)}: ${REASONS[card.reason!].toLowerCase()}.`,
    );
  const reinstate = (
    <Button small onClick={() => ask('cards.reinstate', card.id).then(onChange).then(focusStatus)}>
      It has been found: reinstate it
    </Button>
  );
  return notice(
    'warn',
    'Suspended card',
    `${number} has been on the hotlist since ${dayOf(card.suspendedAt!)}.`,
    reinstate,
  );
}

/** A card that is being replaced is cancelled only when the new one is whole. */
export function OldCardStillValid({
  record: { cards },
  onChange,
}: {
  record: HolderRecord;
  onChange(): void;
}): ReactNode {
  const reason = cards.find(({ status }) => status === 'writing')?.replacing;
  const old = cards.find(isInUse);
  if ((reason !== 'lost' && reason !== 'stolen') || !old || old.suspendedAt) return null;
  return (
    <Notice tone="warn" title={`Their ${reason} card works until the new one is finished`}>
      <Button small onClick={() => ask('cards.suspend', old.id).then(onChange).then(focusStatus)}>
        Suspend the {reason} card
      </Button>
    </Notice>
  );
}
