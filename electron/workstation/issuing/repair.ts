import { asFailure, Failure } from '../../../shared/errors';
import { headlineOf } from '../../../shared/ipc/checking/types';
import type { Issued, RepairPlan } from '../../../shared/ipc/issuing/types';
import { listed } from '../../../shared/words';
import { Desfire } from '../../desfire/desfire';
import type { CardLink } from '../../reader/card-link';
import type { Issuer } from '../accounts/issuer';
import { verifyCard } from '../checking/verify';
import { admit } from './admit';
import { tapOf } from './amend';
import { after, carryOut, resume, type OnProgress } from './card-job';
import { examine } from './examine';
import { lookAtChange, type RehearsedChange, type Tap } from './rehearse-change';
import { SlotKeys } from './slot-keys';
import { requireRoom } from './write-card';

export interface RepairRequest {
  /** From the window: the card that the clerk was looking at, and the plan that they were shown. */
  cardId?: string;
  digest?: string;
  /** Erases bytes in our files that belong to no item. */
  clearsStrayBytes?: boolean;
  /** Told of the plan before anything is written. */
  onWorkedOut?(plan: RepairPlan): void;
}

/** Refuses in the words of the card's verdict, which say why. */
async function requireRepairable(issuer: Issuer, link: CardLink): Promise<{ isAltered: boolean }> {
  try {
    const verification = await verifyCard(issuer, link);
    const { verdict, advice, card } = verification;
    const isUnfinishedChange = verdict === 'unproved' && card?.status === 'amending';
    if (isUnfinishedChange || ['genuine', 'altered', 'expired'].includes(verdict))
      return { isAltered: verdict === 'altered' };
    const what = card && !card.holderId ? 'Its holder’s record has been erased' : headlineOf(verification);
    throw new Failure(
      card ? 'other-holder' : 'other-scheme',
      `This card cannot be repaired. ${what}. ${advice}`,
    );
  } catch (error) {
    throw Object.assign(asFailure(error), { cardState: 'unchanged' });
  }
}

async function rehearseRepair(
  tap: Tap,
  { clearsStrayBytes }: RepairRequest,
  isAltered: boolean,
): Promise<{ plan: RepairPlan; rehearsed?: RehearsedChange }> {
  const { change, ...found } = await examine(tap, { clearsStrayBytes, isAltered });
  if (!found.rewrites.length) return { plan: { ...found, lostBytes: 0 } };
  const rehearsed = await (await lookAtChange(tap, tap.record, change)).rehearse();
  if (rehearsed.budget.obstacle?.code === 'no-room')
    throw new Failure(
      'no-room',
      'This card has too little memory left for what must be made again. Replace the card.',
    );
  requireRoom(rehearsed.budget);
  return { plan: { ...found, lostBytes: rehearsed.lostBytes }, rehearsed };
}

/** What `repairCard` would do. It only reads. */
export async function lookAtRepair(
  issuer: Issuer,
  link: CardLink,
  request: RepairRequest = {},
): Promise<RepairPlan> {
  const { isAltered } = await requireRepairable(issuer, link);
  const card = new Desfire(link);
  const tap = tapOf(issuer, card, await admit(issuer, card), request.cardId);
  if (tap.record.status === 'amending')
    throw new Failure('other-holder', 'A change to this card was not finished. Finish it first.');
  return (await rehearseRepair(tap, request, isAltered)).plan;
}

/** Mends what is ours and broken on an issued card, from what we last wrote. One left half-changed is finished first. */
export async function repairCard(
  issuer: Issuer,
  link: CardLink,
  request: RepairRequest = {},
  onProgress?: OnProgress,
): Promise<Issued> {
  const { isAltered } = await requireRepairable(issuer, link);
  let moreToDo = false;
  const result = await carryOut(issuer, link, onProgress, async (card, admitted) => {
    const tap = tapOf(issuer, card, admitted, request.cardId);
    const { record } = tap;
    if (record.status === 'amending') {
      moreToDo = !record.pending?.mends;
      return resume(tap);
    }
    const { plan, rehearsed } = await rehearseRepair(tap, request, isAltered);
    if (request.digest !== undefined && request.digest !== plan.digest)
      throw new Failure(
        'conflict',
        'The card has changed since you were shown the repair. Look at it again.',
      );
    request.onWorkedOut?.(plan);
    const told = {
      others: plan.others,
      notes: plan.beyond.map(({ what, why }) => `Not repaired: ${what} ${why}`),
    };
    if (!rehearsed)
      return { record, steps: [], keys: new SlotKeys(issuer, card, record), outcome: 'checked', told };

    const parts = new Set(
      plan.rewrites.map(
        ({ service, part, values }) => `${service} (${part}${values ? ', which had been altered' : ''})`,
      ),
    );
    const { wanted, steps, keys } = rehearsed;
    return {
      record: await issuer.register.cards.beginAmending(
        record,
        undefined,
        wanted,
        `repair of ${listed([...parts])}`,
        issuer.actor(),
      ),
      steps,
      keys,
      outcome: 'repaired',
      told,
    };
  });
  return moreToDo ? after(result, await repairCard(issuer, link, request, onProgress)) : result;
}
