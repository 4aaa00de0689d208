import { asFailure, type CardAfterFailure } from '../../../shared/errors';
import { CARD_CANCELLED } from '../../../shared/ipc/audit/types';
import type { Issued, Progress } from '../../../shared/ipc/issuing/types';
import { listed } from '../../../shared/words';
import { Desfire } from '../../desfire/desfire';
import { plan } from '../../encoder/plan';
import { hasCitizenApplications } from '../../encoder/survey';
import { intercept, type CardLink } from '../../reader/card-link';
import type { CardRecord } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';
import { viewOf } from '../cards/card-view';
import { admit, CardCancelled, openCardLevel, type Admitted } from './admit';
import { readOthers } from './read-others';
import { lossesInWords, rehearseAgain, requireAgreement, type Since, type Tap } from './rehearse-change';
import { SlotKeys } from './slot-keys';
import { rehearseIssue, requireRoom, write, type Rehearsed } from './write-card';

export type OnProgress = (progress: Progress) => void;

/** A card whose wanted image is in the register, and the steps that give it. */
export interface Job extends Rehearsed {
  record: CardRecord;
  outcome: Issued['outcome'];
  /** What the rehearsal found that the clerk should hear of. */
  told?: Partial<Pick<Issued, 'verifiedBytes' | 'others' | 'notes' | 'originality'>>;
}

/** An issued card is only read: whatever differs from what we wrote is someone else's doing, and stays. */
async function check({ issuer, card, admitted, record }: Tap): Promise<Job> {
  const keys = new SlotKeys(issuer, card, record);
  await keys.requireOurCard();
  const { image, cardKey } = await openCardLevel(issuer, card, admitted);
  const told = await readOthers(card, keys, keys.withCardKey(image, cardKey), record, true);
  return { record, steps: [], keys, outcome: 'checked', told };
}

/** Finishes whatever was begun on the card, or checks it if nothing was. */
export async function resume(tap: Tap, since?: Since): Promise<Job> {
  const { issuer, card, admitted, record } = tap;
  if (record.status === 'writing') {
    const { current, keys } = await rehearseIssue(issuer, card, admitted, record);
    return { record, steps: plan(current, record.image), keys, outcome: 'finished' };
  }
  if (record.status === 'issued' && hasCitizenApplications(admitted.image)) return check(tap);
  // An emptied chip has nothing of anybody's left to merge with.
  const whole = hasCitizenApplications(admitted.image)
    ? record
    : { ...record, pending: undefined, formerPinKeys: undefined };
  const { wanted, steps, keys, budget, notes, clashes, overwritten } = await rehearseAgain(
    { ...tap, record: whole },
    since,
  );
  requireRoom(budget);
  requireAgreement(clashes);
  const isRecorded = record.status === 'amending' && JSON.stringify(wanted) === JSON.stringify(record);
  const { cards } = issuer.register;
  const losses = listed(lossesInWords(overwritten));
  return {
    record: losses
      ? await cards.beginAmending(record, undefined, wanted, losses, issuer.actor())
      : isRecorded
        ? record
        : await cards.reopen(record, wanted),
    steps,
    keys,
    outcome: 'finished',
    told: { notes },
  };
}

/** The result of a change that first had to finish another. What that one left undone is still told. */
export function after(finished: Issued, result: Issued): Issued {
  return { ...result, notes: [...new Set([...(finished.notes ?? []), ...(result.notes ?? [])])] };
}

/** What issuing, amending and finishing share. `prepare` decides what the card is to hold, and records it. */
export async function carryOut(
  issuer: Issuer,
  link: CardLink,
  onProgress: OnProgress | undefined,
  prepare: (card: Desfire, admitted: Admitted) => Promise<Job>,
): Promise<Issued> {
  let exchanges = 0;
  let begun: CardRecord | undefined;
  const card = new Desfire(intercept(link, (apdu, send) => (exchanges++, send(apdu))));
  try {
    const job = await prepare(card, await admit(issuer, card));
    const { record, outcome, told } = job;
    if (record.status !== 'issued') begun = record;
    const proof = await write(card, record, job, onProgress);
    const done = begun ? await issuer.register.cards.complete(begun, issuer.actor()) : record;
    return { card: viewOf(done), outcome, ...proof, ...told, exchanges };
  } catch (error) {
    const failure = asFailure(error);
    const event = {
      action: 'failed',
      detail: error instanceof CardCancelled ? CARD_CANCELLED : failure.code,
      cardId: begun?.id,
      holderId: begun?.holderId,
    } as const;
    // The failure that the clerk is waiting to hear of matters more than one in recording it.
    if (failure.code !== 'register-offline')
      await issuer.register.audit.record(issuer.actor(), event).catch(() => undefined);
    throw Object.assign(failure, {
      cardState: (begun ? 'half-written' : 'unchanged') satisfies CardAfterFailure,
      personId: begun?.holderId,
    });
  }
}
