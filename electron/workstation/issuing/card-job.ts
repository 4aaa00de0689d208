import { asFailure, type CardAfterFailure } from '../../../shared/errors';
import type { Issued, Progress } from '../../../shared/ipc/issuing/types';
import { Desfire } from '../../desfire/desfire';
import { plan } from '../../encoder/plan';
import { changesCard } from '../../encoder/steps';
import type { SuitableCard } from '../../encoder/survey';
import { intercept, type CardLink } from '../../reader/card-link';
import type { CardRecord } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';
import { viewOf } from '../cards/card-view';
import { admit, type Admitted } from './admit';
import { rehearse, write } from './write-card';

export type OnProgress = (progress: Progress) => void;

/** A card whose wanted image is in the register, and which nothing stops us writing. */
export interface Job {
  record: CardRecord;
  current: SuitableCard;
  outcome: Issued['outcome'];
}

export async function resume(
  issuer: Issuer,
  card: Desfire,
  admitted: Admitted,
  record: CardRecord,
): Promise<Job> {
  const current = await rehearse(issuer, card, admitted, record, { amending: record.status === 'amending' });
  return { record, current, outcome: record.status === 'issued' ? 'checked' : 'finished' };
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
    const steps = plan(job.current, job.record.image, {
      amending: job.record.status === 'amending',
      onlyChanged: job.outcome === 'amended',
    });
    const needsMending = job.record.status === 'issued' && steps.some(changesCard);
    const record = needsMending ? await issuer.register.cards.reopen(job.record) : job.record;
    if (record.status !== 'issued') begun = record;
    const proof = await write(issuer, card, record, steps, onProgress);
    const done = begun ? await issuer.register.cards.complete(begun, issuer.actor()) : record;
    return { card: viewOf(done), outcome: needsMending ? 'finished' : job.outcome, ...proof, exchanges };
  } catch (error) {
    const failure = asFailure(error);
    const event = {
      action: 'failed',
      detail: failure.code,
      cardId: begun?.id,
      holderId: begun?.holderId,
    } as const;
    // The failure that the clerk is waiting to hear of matters more than one in recording it.
    if (failure.code !== 'register-offline')
      await issuer.register.audit.record(issuer.actor(), event).catch(() => undefined);
    throw Object.assign(failure, {
      cardState: (begun ? 'half-written' : 'unchanged') satisfies CardAfterFailure,
    });
  }
}
