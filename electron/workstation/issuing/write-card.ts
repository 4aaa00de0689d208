import { CARD_LEVEL, dataOf, type ApplicationImage } from '../../../shared/card/image';
import { budget, type Budget } from '../../../shared/citizen/budget';
import { DIRECTORY_AID, isCitizenAid, KeyNumber } from '../../../shared/citizen/profile';
import { Failure } from '../../../shared/errors';
import type { Issued, Progress } from '../../../shared/ipc/issuing/types';
import type { Desfire } from '../../desfire/desfire';
import { plan } from '../../encoder/plan';
import { runSteps } from '../../encoder/run';
import type { Step } from '../../encoder/steps';
import { explore, type SuitableCard } from '../../encoder/survey';
import type { CardRecord, Wanted } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';
import { openCardLevel, requireCardKeyOwner, type Admitted } from './admit';
import { SlotKeys } from './slot-keys';

/** Steps that nothing stops us running. */
export interface Rehearsed {
  steps: Step[];
  keys: SlotKeys;
}

export function requireRoom({ obstacle }: Budget): void {
  if (obstacle) throw new Failure(obstacle.code, obstacle.message);
}

/** Fails while the card is untouched, if this desk lacks a key that it is to have. */
export function requireKeys(keys: SlotKeys, applications: ApplicationImage[]): void {
  for (const { aid, keys: slots } of applications)
    slots!.versions.forEach((_, keyNo) => keys.wanted(aid, keyNo));
}

/** For a new card: reads what it holds, and finds every remaining reason to refuse while it is still untouched. */
export async function rehearseIssue(
  issuer: Issuer,
  card: Desfire,
  admitted: Admitted,
  wanted: Wanted,
): Promise<{ current: SuitableCard; keys: SlotKeys }> {
  const { image, cardKey } = await openCardLevel(issuer, card, admitted);
  requireCardKeyOwner(issuer, cardKey, wanted.scheme);
  const keys = new SlotKeys(issuer, card, wanted);
  requireKeys(keys, wanted.image.applications);
  const citizenAids = image.applications.map(({ aid }) => aid).filter(isCitizenAid);
  const current = await explore(card, keys.withCardKey(image, cardKey), citizenAids, keys.keysFor);
  plan(current, wanted.image);
  requireRoom(budget(current, wanted.image, wanted.scheme));
  return { current, keys };
}

function stageOf({ scheme }: CardRecord, step: Step): string {
  if (step.aid === CARD_LEVEL || step.do === 'create-application') return 'Securing the card';
  if (step.do === 'delete-application') return 'Removing services';
  if (step.aid === DIRECTORY_AID) return 'Directory and card number';
  return scheme.services.find(({ aid }) => aid === step.aid)?.name ?? step.aid;
}

export async function write(
  card: Desfire,
  record: CardRecord,
  { steps, keys }: Rehearsed,
  onProgress?: (progress: Progress) => void,
): Promise<Pick<Issued, 'verifiedBytes' | 'provedKeys'>> {
  const stages = [...new Set(steps.map((step) => stageOf(record, step)))];
  await runSteps(card, steps, keys.lookup, (step, done) =>
    onProgress?.({
      cardId: record.id,
      personId: record.holderId,
      stages,
      stage: stages.indexOf(stageOf(record, step)),
      fraction: done / steps.length,
    }),
  );
  const proofs = new Set([
    ...keys.proved(),
    ...steps.flatMap((step) => (step.do === 'authenticate' ? `${step.aid} ${step.keyNo}` : [])),
  ]);
  // A supplier's card key is not one of the card's own.
  if (!record.image.keys) proofs.delete(`${CARD_LEVEL} ${KeyNumber.master}`);
  return {
    verifiedBytes: steps.reduce(
      (sum, step) => sum + (step.do === 'verify' ? dataOf(step.file)!.length / 2 : 0),
      0,
    ),
    provedKeys: proofs.size,
  };
}
