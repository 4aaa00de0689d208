import { isDeepStrictEqual } from 'node:util';
import { blankImage, budget } from '../../../shared/citizen/budget';
import { layOutOver } from '../../../shared/citizen/relayout';
import { Failure, type FieldProblem } from '../../../shared/errors';
import { changesBetween, type Change } from '../../../shared/holder/changes';
import { checkHolder } from '../../../shared/holder/check';
import type { Amendment, Issued } from '../../../shared/ipc/issuing/types';
import type { HolderRef } from '../../../shared/ipc/people/types';
import { extendedBy } from '../../../shared/scheme/extend';
import type { Scheme } from '../../../shared/scheme/scheme';
import { hasCitizenApplications } from '../../encoder/survey';
import { derivePinKeys, sealPinKeys } from '../../keys/pin-keys';
import type { CardLink } from '../../reader/card-link';
import type { CardRecord, Wanted } from '../../register/card-record';
import { today, type Issuer } from '../accounts/issuer';
import { schemesOf } from '../schemes/published';
import { carryOut, resume, type OnProgress } from './card-job';
import { hasPin, keySetFor, rehearse } from './write-card';

export interface AmendRequest {
  /** As in a cardholder file: the whole of what the card is to hold. Without a PIN, the PIN stays. */
  input: unknown;
  /** From the window: the card and the revision that the clerk was looking at. */
  expected?: { cardId: string; holder: HolderRef };
  /** Told of the difference before anything is written. */
  onWorkedOut?(amendment: Omit<Amendment, 'budget'>): void;
}

export async function schemeForAmending(issuer: Issuer, { scheme }: CardRecord): Promise<Scheme> {
  const latest = (await schemesOf(issuer)).find(
    ({ id, version }) => id === scheme.id && version > scheme.version,
  );
  return extendedBy(scheme, latest);
}

function requireAmendable(record: CardRecord | undefined): CardRecord {
  if (record?.status === 'issued' || record?.status === 'amending') return record;
  const state = !record
    ? 'has not been issued by this desk'
    : record.status === 'writing'
      ? 'is half-written: finish issuing it first'
      : 'is cancelled';
  throw new Failure('other-holder', `This card ${state}.`);
}

async function workOut(
  issuer: Issuer,
  record: CardRecord,
  input: unknown,
): Promise<Omit<Amendment, 'budget'> & { wanted: Wanted }> {
  const { uid, chip, keyVersion, sealedPinKeys } = record;
  const scheme = await schemeForAmending(issuer, record);
  const {
    holder: asked,
    pin,
    respellings,
  } = checkHolder(scheme, input, { today: today(issuer), pinOptional: Boolean(sealedPinKeys), issued: true });
  const { cardNumber, expiry } = record.holder;
  const problems = (['cardNumber', 'expiry'] as const)
    .filter((field) => asked[field] && asked[field] !== record.holder[field])
    .map((field): FieldProblem => ({
      field,
      message: `This card has ${record.holder[field]}, which can never be changed: is it the right card?`,
    }));
  if (problems.length)
    throw new Failure('bad-cardholder', 'The card’s number and expiry are sealed.', problems);

  const holder = { ...asked, cardNumber, expiry };
  const { image, remedies, lostBytes } = layOutOver(record.image, scheme, holder, { chip, uid, keyVersion });
  const newPin =
    pin && !hasPin(issuer, record, pin)
      ? sealPinKeys(issuer.keyring, uid, derivePinKeys(keySetFor(issuer, record), uid, pin))
      : undefined;
  const versionsOf = ({ versions }: Scheme): string =>
    `DESFire ${versions.desfire}, data ${versions.servicesAndData}`;
  const changes: Change[] = [
    ...changesBetween(scheme, record.holder, holder),
    ...(newPin ? [{ what: 'PIN', from: sealedPinKeys && 'The old one', to: 'A new one' }] : []),
    ...(isDeepStrictEqual(scheme.versions, record.scheme.versions)
      ? []
      : [{ what: 'Specification versions', from: versionsOf(record.scheme), to: versionsOf(scheme) }]),
  ];
  const pins = newPin ? { sealedPinKeys: newPin, formerPinKeys: sealedPinKeys } : { sealedPinKeys };
  const wanted = {
    uid,
    chip,
    keyVersion,
    scheme,
    holder,
    image,
    ...pins,
    lostBytes: record.lostBytes + lostBytes,
  };
  return { wanted, holder, image, changes, respellings, remedies, lostBytes };
}

/** The difference and its cost, from the register alone. `freeMemory` is the card's own figure, if it is in hand. */
export async function previewAmendment(
  issuer: Issuer,
  cardId: string,
  input: unknown,
  inHand?: { uid: string; freeMemory?: number },
): Promise<Amendment> {
  const record = requireAmendable(await issuer.register.cards.byId(cardId));
  const { wanted, ...amendment } = await workOut(issuer, record, input);
  const freeMemory = inHand?.uid === record.uid ? inHand.freeMemory : undefined;
  const current = { ...blankImage(record.chip), applications: record.image.applications, freeMemory };
  return { ...amendment, budget: budget(current, wanted.image, { lostBytes: record.lostBytes }) };
}

/** Makes an issued card match the request, writing only the files that differ. One left half-amended is finished first. */
export async function amendCard(
  issuer: Issuer,
  link: CardLink,
  request: AmendRequest,
  onProgress?: OnProgress,
): Promise<Issued> {
  const { input, expected } = request;
  let moreToDo = false;
  const result = await carryOut(issuer, link, onProgress, async (card, admitted) => {
    const record = requireAmendable(
      admitted.record && hasCitizenApplications(admitted.image) ? admitted.record : undefined,
    );
    if (expected && expected.cardId !== record.id)
      throw new Failure('other-holder', 'This is not the card that you were changing.');
    const { wanted, ...amendment } = await workOut(issuer, record, input);
    const { changes } = amendment;
    moreToDo = record.status === 'amending' && changes.length > 0;
    if (record.status === 'amending' || !changes.length) return resume(issuer, card, admitted, record);

    request.onWorkedOut?.(amendment);
    const current = await rehearse(issuer, card, admitted, wanted, {
      amending: true,
      lostBytes: record.lostBytes,
    });
    const holder = expected?.holder ?? (await issuer.register.holders.byId(record.holderId!));
    const detail = changes.map(({ what }) => (what === 'PIN' ? what : 'details'));
    return {
      record: await issuer.register.cards.beginAmending(
        record,
        holder,
        wanted,
        [...new Set(detail)].join(' and '),
        issuer.actor(),
      ),
      current,
      outcome: 'amended',
    };
  });
  return moreToDo ? amendCard(issuer, link, request, onProgress) : result;
}
