import { isDeepStrictEqual } from 'node:util';
import { changeBetween, changesDetails, type CardChange } from '../../../shared/citizen/change';
import { Failure, type FieldProblem } from '../../../shared/errors';
import { fieldPath } from '../../../shared/holder/cardholder';
import { describeEdits, editsBetween, type Change } from '../../../shared/holder/changes';
import { checkHolder } from '../../../shared/holder/check';
import { overRecord, withinScheme } from '../../../shared/holder/overlay';
import type { Amendment, CardAmendment, Issued } from '../../../shared/ipc/issuing/types';
import type { HolderRef, Person } from '../../../shared/ipc/people/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import { listed } from '../../../shared/words';
import { Desfire } from '../../desfire/desfire';
import { hasCitizenApplications } from '../../encoder/survey';
import { derivePinKeys, sealPinKeys } from '../../keys/pin-keys';
import type { CardLink } from '../../reader/card-link';
import type { CardRecord, Wanted } from '../../register/card-record';
import { today, type Issuer } from '../accounts/issuer';
import { schemeForAmending } from '../schemes/published';
import { admit, CardCancelled, type Admitted } from './admit';
import { after, carryOut, resume, type OnProgress } from './card-job';
import { readOthers } from './read-others';
import { lookAtChange, lossesInWords, rehearseAgain, requireAgreement, type Tap } from './rehearse-change';
import { hasPin, keySetFor, SlotKeys } from './slot-keys';
import { requireRoom } from './write-card';

export interface AmendRequest {
  /** As in a cardholder file: the whole of what the card is to hold. A PIN or an off-chip field that it leaves out stays. */
  input?: unknown;
  /** In place of `input`, and leaving the record alone: the card is to match the record, or to stay as it is but for its PIN. */
  keep?: 'record' | { pin: string };
  /** From the window: the card and the revision that the clerk was looking at. */
  expected?: { cardId: string; holder?: HolderRef };
  /** The keys of clashes in which ours is to win, and of items that are to be put back as we wrote them. */
  agreed?: string[];
  /** Told of the difference before anything is written. */
  onWorkedOut?(amendment: Omit<Amendment, 'budget'>, scheme: Scheme): void;
}

export function requireAmendable(record: CardRecord | undefined): CardRecord {
  if (record?.status === 'issued' || record?.status === 'amending') return record;
  if (record?.status === 'cancelled') throw new CardCancelled('This card is cancelled.');
  const state = record ? 'is half-written: finish issuing it first' : 'has not been issued by this desk';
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
  person: Person;
}

async function workOut(
  issuer: Issuer,
  record: CardRecord,
  { input, keep, agreed }: AmendRequest,
): Promise<WorkedOut> {
  const { sealedPinKeys } = record;
  const scheme = await schemeForAmending(issuer, record);
  const person = await issuer.register.holders.person(record.holderId!);
  const base =
    keep && keep !== 'record' ? { ...record.holder, ...keep } : withinScheme(scheme, person.details);
  const {
    holder: asked,
    pin,
    respellings,
  } = checkHolder(scheme, keep ? base : overRecord(scheme, base, input, 'off-chip'), {
    today: today(issuer),
    pinOptional: Boolean(sealedPinKeys),
    issued: true,
    before: keep ? base : person.details,
  });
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
  const onChip = scheme.services.flatMap((service) => [
    `services.${service.id}`,
    ...service.items.map((item) => fieldPath(service, item)),
  ]);
  const unknown = agreed?.find((key) => !onChip.includes(key));
  if (unknown !== undefined)
    throw new Failure(
      'bad-input',
      `“${unknown}” cannot be overwritten: it is not an item or a service of this card’s scheme.`,
    );
  const toCard = editsBetween(record.holder, holder).filter(([path]) =>
    onChip.includes(path.replace(/^chipSpelling\.|\.\d$/, '')),
  );
  const toRecord = keep
    ? []
    : editsBetween(person.details, holder).filter(([path]) => !toCard.some(([other]) => other === path));
  const changes: Change[] = [
    ...describeEdits(scheme, [...toCard, ...toRecord]),
    ...(newPin ? [{ what: 'PIN', from: sealedPinKeys && 'The old one', to: 'A new one' }] : []),
    ...(isDeepStrictEqual(scheme.versions, record.scheme.versions)
      ? []
      : [{ what: 'Specification versions', from: versionsOf(record.scheme), to: versionsOf(scheme) }]),
  ];
  const change = changeBetween(record, { scheme, holder }, agreed);
  return { asked: { ...record, scheme, holder, ...newPin }, change, changes, respellings, person };
}

export function tapOf(issuer: Issuer, card: Desfire, admitted: Admitted, cardId?: string): Tap {
  const record = requireAmendable(hasCitizenApplications(admitted.image) ? admitted.record : undefined);
  if (cardId && cardId !== record.id)
    throw new Failure('other-holder', 'This is not the card that you were changing.');
  return { issuer, card, admitted, record };
}

/** The difference and its cost, with all that others have written on it. It only reads. */
export async function lookAtCard(
  issuer: Issuer,
  link: CardLink,
  cardId: string,
  input: unknown,
): Promise<CardAmendment> {
  const card = new Desfire(link);
  const tap = tapOf(issuer, card, await admit(issuer, card), cardId);
  const { asked, change, changes } = await workOut(issuer, tap.record, { input });
  if (tap.record.status === 'amending') {
    // What is half-written cannot be told from what others wrote, so only what stands in the way is shown.
    const { clashes, notes, budget } = await rehearseAgain(tap, { wish: asked.holder });
    return { changes, others: [], clashes, remedies: notes, lostBytes: 0, budget };
  }
  const { others } = await readOthers(
    card,
    new SlotKeys(issuer, card, tap.record),
    tap.admitted.image,
    tap.record,
  );
  const { clashes, rehearse } = await lookAtChange(tap, asked, change);
  const { remedies, notes, lostBytes, budget: sums } = await rehearse();
  return { changes, others, clashes, remedies: [...remedies, ...notes], lostBytes, budget: sums };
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
    if (request.keep === 'record' && record.suspendedAt && record.status === 'issued')
      throw new Failure('other-holder', 'This card is suspended. Reinstate it, and then it can be updated.');
    const { asked, change, changes, respellings, person } = await workOut(issuer, record, request);
    moreToDo = record.status === 'amending' && changes.length > 0;
    if (record.status === 'amending' || !(changes.length || changesDetails(change)))
      return resume(tap, { agreed, wish: asked.holder });

    const { clashes, overwritten, others, rehearse } = await lookAtChange(tap, asked, change, agreed);
    const { wanted, steps, keys, remedies, notes, lostBytes, budget: sums } = await rehearse();
    requireRoom(sums);
    requireAgreement(clashes);
    request.onWorkedOut?.(
      {
        holder: wanted.holder,
        image: wanted.image,
        changes,
        respellings,
        remedies,
        lostBytes,
      },
      wanted.scheme,
    );
    const holder = request.keep ? undefined : (expected?.holder ?? person);
    const detail = [
      ...new Set(changes.map(({ what }) => (what === 'PIN' ? what : 'details'))),
      ...lossesInWords(overwritten),
      ...(agreed?.some((key) => !overwritten.some((clash) => clash.key === key))
        ? ['what others had written']
        : []),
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
  return moreToDo ? after(result, await amendCard(issuer, link, request, onProgress)) : result;
}
