import type { Hex } from '../../../shared/bytes';
import { CARD_LEVEL, dataOf, findApplication, type CardImage } from '../../../shared/card/image';
import { budget } from '../../../shared/citizen/budget';
import { DIRECTORY_AID, isCitizenAid, KeyNumber } from '../../../shared/citizen/profile';
import { Failure } from '../../../shared/errors';
import type { Issued, Progress } from '../../../shared/ipc/issuing/types';
import type { CardKey } from '../../crypto/card-key';
import type { Desfire } from '../../desfire/desfire';
import { plan } from '../../encoder/plan';
import { unexpected } from '../../encoder/plan-application';
import { runSteps, type KeyLookup } from '../../encoder/run';
import type { Step } from '../../encoder/steps';
import { explore, refusingKey, type SuitableCard } from '../../encoder/survey';
import { keysOfCard } from '../../keys/card-keys';
import { keySetOf, missingKeys, type KeySet } from '../../keys/keyring';
import { derivePinKeys, samePin, unsealPinKeys, type PinKeys } from '../../keys/pin-keys';
import type { CardRecord, Wanted } from '../../register/card-record';
import type { Issuer } from '../accounts/issuer';
import { requireCardKeyOwner, type Admitted } from './admit';

export function keySetFor(issuer: Issuer, { keyVersion }: Wanted): KeySet {
  const set = keySetOf(issuer.keyring, keyVersion);
  if (set) return set;
  throw missingKeys(keyVersion);
}

function unsealed(issuer: Issuer, { uid }: Wanted, sealed: Hex | undefined): PinKeys | undefined {
  return sealed ? unsealPinKeys(issuer.keyring, uid, sealed) : undefined;
}

/** With no `pin`, whether the card has none. */
export function hasPin(issuer: Issuer, card: Wanted, pin: string | undefined): boolean {
  return samePin(
    unsealed(issuer, card, card.sealedPinKeys),
    pin ? derivePinKeys(keySetFor(issuer, card), card.uid, pin) : undefined,
  );
}

function keysOf(issuer: Issuer, card: Wanted): KeyLookup {
  const [wanted, former] = [card.sealedPinKeys, card.formerPinKeys].map((sealed) =>
    keysOfCard(keySetFor(issuer, card), card.scheme, card.uid, unsealed(issuer, card, sealed)),
  );
  return (aid, keyNo, which) => (which ? former! : wanted!)(aid, keyNo);
}

function keySlots({ applications }: CardImage): [aid: Hex, keyNo: number][] {
  return applications.flatMap(({ aid, keys }) =>
    keys!.versions.map((_, keyNo): [Hex, number] => [aid, keyNo]),
  );
}

/** Reads what the card holds, and finds every remaining reason to refuse while it is still untouched. */
export async function rehearse(
  issuer: Issuer,
  card: Desfire,
  admitted: Admitted,
  wanted: Wanted,
  { amending = false, lostBytes = 0 } = {},
): Promise<SuitableCard> {
  const { image, cardKey } = admitted;
  requireCardKeyOwner(issuer, admitted, wanted.scheme);
  const keyOf = keysOf(issuer, wanted);
  const slots = keySlots(wanted.image).map(([aid, keyNo]): [Hex, number, CardKey] => [
    aid,
    keyNo,
    keyOf(aid, keyNo),
  ]);
  const pinSlots = slots.filter(([aid, keyNo]) => keyNo === KeyNumber.pin && findApplication(image, aid));
  const onFormerPin = wanted.formerPinKeys ? await refusingKey(card, pinSlots) : [];

  const current = await explore(card, image, cardKey, (aid, keyNo, { versions }) =>
    versions[keyNo] === wanted.keyVersion && findApplication(wanted.image, aid)
      ? keyOf(aid, keyNo, onFormerPin.includes(aid) ? 'former' : undefined)
      : undefined,
  );
  for (const { aid, keys } of current.applications) {
    if (onFormerPin.includes(aid) && keys?.versions[KeyNumber.pin] === wanted.keyVersion)
      keys.versions[KeyNumber.pin] = null;
  }
  const stranger = current.applications.find(
    ({ aid }) =>
      isCitizenAid(aid) &&
      aid !== DIRECTORY_AID &&
      !wanted.scheme.services.some((service) => service.aid === aid),
  );
  if (stranger) throw unexpected(`it has application ${stranger.aid}, which is not this scheme’s`);
  plan(current, wanted.image, { amending });
  const { obstacle } = budget(current, wanted.image, {
    keepItsoRoom: wanted.scheme.keepItsoRoom && !amending,
    lostBytes,
  });
  if (obstacle) throw new Failure(obstacle.code, obstacle.message);
  return current;
}

function stageOf({ scheme }: CardRecord, step: Step): string {
  if (step.aid === CARD_LEVEL || step.do === 'create-application') return 'Securing the card';
  if (step.do === 'delete-application') return 'Removing services';
  if (step.aid === DIRECTORY_AID) return 'Directory and card number';
  return scheme.services.find(({ aid }) => aid === step.aid)?.name ?? step.aid;
}

export async function write(
  issuer: Issuer,
  card: Desfire,
  record: CardRecord,
  steps: Step[],
  onProgress?: (progress: Progress) => void,
): Promise<Pick<Issued, 'verifiedBytes' | 'provedKeys'>> {
  const stages = [...new Set(steps.map((step) => stageOf(record, step)))];
  await runSteps(card, steps, keysOf(issuer, record), (step, done) =>
    onProgress?.({ stages, stage: stages.indexOf(stageOf(record, step)), fraction: done / steps.length }),
  );
  // Admitting the card proved the card key, where that is ours and no step changes it.
  const proofs = [
    ...(record.image.keys ? [`${CARD_LEVEL} 0`] : []),
    ...steps.flatMap((step) => (step.do === 'authenticate' ? `${step.aid} ${step.keyNo}` : [])),
  ];
  return {
    verifiedBytes: steps.reduce(
      (sum, step) => sum + (step.do === 'verify' ? dataOf(step.file)!.length / 2 : 0),
      0,
    ),
    provedKeys: new Set(proofs).size,
  };
}
