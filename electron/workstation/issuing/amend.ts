import { isDeepStrictEqual } from 'node:util';
import { blankImage, budget } from '../../../shared/citizen/budget';
import { changeBetween, type CardChange } from '../../../shared/citizen/change';
import { describeClash } from '../../../shared/citizen/others';
import { memoryLost, oursAfter } from '../../../shared/citizen/relayout';
import { Failure, type FieldProblem } from '../../../shared/errors';
import { changesBetween, type Change } from '../../../shared/holder/changes';
import { checkHolder } from '../../../shared/holder/check';
import type { Amendment, CardAmendment, Issued } from '../../../shared/ipc/issuing/types';
import type { HolderRef } from '../../../shared/ipc/people/types';
import { extendedBy } from '../../../shared/scheme/extend';
import type { Scheme } from '../../../shared/scheme/scheme';
import { listed } from '../../../shared/words';
import { Desfire } from '../../desfire/desfire';
import { hasCitizenApplications } from '../../encoder/survey';
import { derivePinKeys, sealPinKeys } from '../../keys/pin-keys';
import type { CardLink } from '../../reader/card-link';
import type { CardRecord, Wanted } from '../../register/card-record';
import { today, type Issuer } from '../accounts/issuer';
import { schemesOf } from '../schemes/published';
import { admit, type Admitted } from './admit';
import { carryOut, resume, type OnProgress } from './card-job';
import { readOthers } from './read-others';
import { aimOf, lookAtChange, type Tap } from './rehearse-change';
import { hasPin, keySetFor, SlotKeys } from './slot-keys';
import { requireRoom } from './write-card';

export interface AmendRequest {
  /** As in a cardholder file: the whole of what the card is to hold. Without a PIN, the PIN stays. */
  input: unknown;
  /** From the window: the card and the revision that the clerk was looking at. */
  expected?: { cardId: string; holder: HolderRef };
  /** The keys of clashes in which ours is to win, and of items that are to be put back as we wrote them. */
  agreed?: string[];
  /** Told of the difference before anything is written. */
  onWorkedOut?(amendment: Omit<Amendment, 'budget'>): void;
}

export async function schemeForAmending(issuer: Issuer, { scheme }: CardRecord): Promise<Scheme> {
  const latest = (await schemesOf(issuer)).find(
    ({ id, version }) => id === scheme.id && version > scheme.version,
  );
  return extendedBy(scheme, latest);
}

export function requireAmendable(record: CardRecord | undefined): CardRecord {
  if (record?.status === 'issued' || record?.status === 'amending') return record;
  const state = !record
    ? 'has not been issued by this desk'
    : record.status === 'writing'
      ? 'is half-written: finish issuing it first'
      : 'is cancelled';
  throw new Failure('other-holder', `This card ${state}.`);
}

/** The PIN's keys under the card's own key version, and those that they replace. */
export function withNewPin(
  issuer: Issuer,
  { uid, keyVersion, sealedPinKeys }: Omit<Wanted, 'image'>,
  pin: string,
): Pick<Wanted, 'sealedPinKeys' | 'formerPinKeys' | 'pinVersion'> {
  const keys = derivePinKeys(keySetFor(issuer, keyVersion), uid, pin);
  return {
    sealedPinKeys: sealPinKeys(issuer.keyring, uid, keys),
    formerPinKeys: sealedPinKeys,
    pinVersion: undefined,
  };
}

interface WorkedOut extends Pick<Amendment, 'changes' | 'respellings'> {
  asked: Omit<Wanted, 'image'>;
  change: CardChange;
}

async function workOut(
  issuer: Issuer,
  record: CardRecord,
  { input, agreed }: AmendRequest,
): Promise<WorkedOut> {
  const { sealedPinKeys } = record;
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
  const newPin = pin && !hasPin(issuer, record, pin) ? withNewPin(issuer, record, pin) : undefined;
  const versionsOf = ({ versions }: Scheme): string =>
    `DESFire ${versions.desfire}, data ${versions.servicesAndData}`;
  const changes: Change[] = [
    ...changesBetween(scheme, record.holder, holder),
    ...(newPin ? [{ what: 'PIN', from: sealedPinKeys && 'The old one', to: 'A new one' }] : []),
    ...(isDeepStrictEqual(scheme.versions, record.scheme.versions)
      ? []
      : [{ what: 'Specification versions', from: versionsOf(record.scheme), to: versionsOf(scheme) }]),
  ];
  const change = changeBetween(record, { scheme, holder }, agreed);
  return { asked: { ...record, scheme, holder, ...newPin }, change, changes, respellings };
}

/** The difference and its cost, from the register alone. */
export async function previewAmendment(issuer: Issuer, cardId: string, input: unknown): Promise<Amendment> {
  const record = requireAmendable(await issuer.register.cards.byId(cardId));
  const { asked, change, ...amendment } = await workOut(issuer, record, { input });
  const { image, remedies } = oursAfter(record.image, aimOf(asked, change));
  const { applications } = record.image;
  const current = { ...blankImage(record.chip), applications, freeMemory: undefined };
  return {
    ...amendment,
    holder: asked.holder,
    image,
    remedies,
    lostBytes: memoryLost(applications, image.applications),
    budget: budget(current, image, { lostBytes: record.lostBytes }),
  };
}

export function tapOf(issuer: Issuer, card: Desfire, admitted: Admitted, cardId?: string): Tap {
  const record = requireAmendable(hasCitizenApplications(admitted.image) ? admitted.record : undefined);
  if (cardId && cardId !== record.id)
    throw new Failure('other-holder', 'This is not the card that you were changing.');
  return { issuer, card, admitted, record };
}

/** The same against the card itself, with all that others have written on it. It only reads. */
export async function lookAtCard(
  issuer: Issuer,
  link: CardLink,
  cardId: string,
  input: unknown,
): Promise<CardAmendment> {
  const card = new Desfire(link);
  const tap = tapOf(issuer, card, await admit(issuer, card), cardId);
  const { asked, change } = await workOut(issuer, tap.record, { input });
  const { others } = await readOthers(
    card,
    new SlotKeys(issuer, card, tap.record),
    tap.admitted.image,
    tap.record,
  );
  const { clashes, rehearse } = await lookAtChange(tap, asked, change);
  const { remedies, notes, lostBytes, budget: sums } = await rehearse();
  return { others, clashes, remedies: [...remedies, ...notes], lostBytes, budget: sums };
}

/** Makes an issued card match the request, writing only what differs from what we last wrote. One left half-amended is finished first. */
export async function amendCard(
  issuer: Issuer,
  link: CardLink,
  request: AmendRequest,
  onProgress?: OnProgress,
): Promise<Issued> {
  const { expected, agreed } = request;
  let moreToDo = false;
  const result = await carryOut(issuer, link, onProgress, async (card, admitted) => {
    const tap = tapOf(issuer, card, admitted, expected?.cardId);
    const { record } = tap;
    const { asked, change, changes, respellings } = await workOut(issuer, record, request);
    moreToDo = record.status === 'amending' && changes.length > 0;
    if (record.status === 'amending' || !(changes.length || Object.keys(change.items).length))
      return resume(tap);

    const { clashes, others, rehearse } = await lookAtChange(tap, asked, change, agreed);
    const { wanted, steps, keys, remedies, notes, lostBytes, budget: sums } = await rehearse();
    requireRoom(sums);
    if (clashes.length)
      throw new Failure(
        'others-data',
        'Someone else has written to this card, and the change would overwrite it.',
        clashes.map((clash) => ({ field: clash.key, message: describeClash(clash) })),
      );
    request.onWorkedOut?.({
      holder: wanted.holder,
      image: wanted.image,
      changes,
      respellings,
      remedies,
      lostBytes,
    });
    const holder = expected?.holder ?? (await issuer.register.holders.byId(record.holderId!));
    const detail = [
      ...new Set(changes.map(({ what }) => (what === 'PIN' ? what : 'details'))),
      ...(agreed?.length ? ['what others had written'] : []),
    ];
    return {
      record: await issuer.register.cards.beginAmending(
        record,
        holder,
        wanted,
        listed(detail),
        issuer.actor(),
      ),
      steps,
      keys,
      outcome: 'amended',
      told: { others, notes },
    };
  });
  return moreToDo ? amendCard(issuer, link, request, onProgress) : result;
}
