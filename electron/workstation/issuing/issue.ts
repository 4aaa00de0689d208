import { isDeepStrictEqual } from 'node:util';
import { originalityOf } from '../../../shared/card/originality';
import { layOut } from '../../../shared/citizen/layout';
import { Failure } from '../../../shared/errors';
import { fullName } from '../../../shared/holder/cardholder';
import type { CheckedHolder } from '../../../shared/holder/check';
import { isUnfinished } from '../../../shared/ipc/cards/types';
import type { Issued } from '../../../shared/ipc/issuing/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import type { Desfire } from '../../desfire/desfire';
import { plan } from '../../encoder/plan';
import { hasCitizenApplications } from '../../encoder/survey';
import { currentKeySet } from '../../keys/keyring';
import { derivePinKeys, sealPinKeys } from '../../keys/pin-keys';
import type { CardLink } from '../../reader/card-link';
import type { CardRecord, Wanted } from '../../register/card-record';
import type { Beginning } from '../../register/cards';
import { today, type Issuer } from '../accounts/issuer';
import { CardCancelled, type Admitted } from './admit';
import { carryOut, resume, type Job, type OnProgress } from './card-job';
import { numbered } from './preview';
import { hasPin } from './slot-keys';
import { rehearseIssue } from './write-card';

export type IssueRequest = Pick<CheckedHolder, 'holder' | 'pin'> &
  Pick<Beginning, 'existing' | 'photo' | 'alongside'> & {
    scheme: Scheme;
    /** Called before anything is recorded or written. It may refuse the blank by throwing. */
    onBadSignature?(): void;
  };

/** Writes the card, or finishes it if this very request was begun on it before. */
export function issueCard(
  issuer: Issuer,
  link: CardLink,
  request: IssueRequest,
  onProgress?: OnProgress,
): Promise<Issued> {
  return carryOut(issuer, link, onProgress, (card, admitted) => {
    const { record, image } = admitted;
    if (record && isSameRequest(issuer, record, request)) return resume({ issuer, card, admitted, record });
    if (record && hasCitizenApplications(image)) throw takenBy(record, request);
    return beginCard(issuer, card, admitted, request);
  });
}

/** Brings a half-written or half-amended card to what the register says it should hold. */
export function finishCard(issuer: Issuer, link: CardLink, onProgress?: OnProgress): Promise<Issued> {
  return carryOut(issuer, link, onProgress, (card, admitted) => {
    const { record } = admitted;
    if (!record || !isUnfinished(record))
      throw new Failure('other-holder', 'This card is not one that was left half-written.');
    return resume({ issuer, card, admitted, record });
  });
}

export async function beginCard(
  issuer: Issuer,
  card: Desfire,
  admitted: Admitted,
  { scheme, holder, pin, existing, photo, alongside, onBadSignature }: IssueRequest,
): Promise<Job> {
  const originality = originalityOf(admitted.image);
  if (originality === 'bad') onBadSignature?.();
  const { uid, chip } = admitted.image;
  const keySet = currentKeySet(issuer.keyring);
  const build = (cardNumber: string): Wanted => {
    const complete = numbered(scheme, holder, cardNumber, today(issuer));
    return {
      uid,
      chip,
      scheme,
      holder: complete,
      keyVersion: keySet.version,
      image: layOut(scheme, complete, { chip, uid, keyVersion: keySet.version }),
      sealedPinKeys: pin && sealPinKeys(issuer.keyring, uid, derivePinKeys(keySet, uid, pin)),
      lostBytes: 0,
    };
  };
  // Any number gives the same sizes, so a card that is refused uses none up.
  const { current, keys } = await rehearseIssue(issuer, card, admitted, build(scheme.numbers.first));
  const record = await issuer.register.cards.begin(
    { range: scheme.numbers, asked: holder.cardNumber, existing, photo, alongside, earlier: admitted.record },
    build,
    issuer.actor(),
  );
  return { record, steps: plan(current, record.image), keys, outcome: 'issued', told: { originality } };
}

/** A number or expiry that was left to the scheme matches whatever the scheme gave the first time. */
function isSameRequest(
  issuer: Issuer,
  record: CardRecord,
  { scheme, holder, pin, existing }: IssueRequest,
): boolean {
  const { cardNumber, expiry } = record.holder;
  return (
    // A replacement is never the card that it replaces.
    (existing ? record.status === 'writing' : record.status !== 'cancelled') &&
    scheme.id === record.scheme.id &&
    isDeepStrictEqual({ cardNumber, expiry, ...holder }, record.holder) &&
    hasPin(issuer, record, pin)
  );
}

function takenBy({ scheme, holder, status }: CardRecord, request: IssueRequest): Failure {
  if (status === 'cancelled')
    return new CardCancelled(
      `This card (number ${holder.cardNumber}) is cancelled. A supervisor can wipe it for use again.`,
    );
  const state = status === 'writing' ? 'is half-written for' : 'has already been issued to';
  const whose = `This card ${state} ${fullName(holder)} (number ${holder.cardNumber})`;
  if (scheme.id !== request.scheme.id)
    return new Failure('other-scheme', `${whose}, under another scheme: ${scheme.name}.`);
  const samePerson = fullName(holder) === fullName(request.holder);
  return new Failure(
    'other-holder',
    `${whose}, ${samePerson ? 'with other details or another PIN' : 'another cardholder'}.`,
  );
}
