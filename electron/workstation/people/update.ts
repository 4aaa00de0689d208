// Changing a record with no card in the room.
import { parseDate } from '../../../shared/dates';
import { Failure, fieldFailure } from '../../../shared/errors';
import { isObject } from '../../../shared/holder/answers';
import { withoutCard, type Cardholder } from '../../../shared/holder/cardholder';
import { changesBetween, type Change } from '../../../shared/holder/changes';
import { checkHolder, type Respelling } from '../../../shared/holder/check';
import { overRecord, withinScheme } from '../../../shared/holder/overlay';
import { parseDigits } from '../../../shared/holder/parsers';
import { presentCard } from '../../../shared/holder/standing';
import type { HolderRef, OthersLike, Person, Updated } from '../../../shared/ipc/people/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import type { CardRecord } from '../../register/card-record';
import { today, type Issuer } from '../accounts/issuer';
import { hasPin } from '../issuing/slot-keys';
import { cardAgainstRecord, schemeOfPerson } from './record';

export interface Edited extends Pick<OthersLike, 'sharing'> {
  person: Person & { photo?: string };
  card?: CardRecord;
  scheme: Scheme;
  details: Cardholder;
  changes: Change[];
  respellings: Respelling[];
}

/** What `input` would make of the record. Nothing is stored. */
export async function workOutEdit(
  issuer: Issuer,
  id: string,
  input: unknown,
  keeps: Parameters<typeof overRecord>[3],
  preferredScheme?: string,
): Promise<Edited> {
  const { holders, cards } = issuer.register;
  const person = await holders.byId(id);
  const card = presentCard(await cards.ofHolder(id));
  const scheme = await schemeOfPerson(issuer, card, person.details, preferredScheme);
  if (!scheme) throw new Failure('bad-input', 'No scheme has been published on this desk.');
  const known = withinScheme(scheme, person.details);
  const { holder, pin, respellings } = checkHolder(scheme, overRecord(scheme, known, input, keeps), {
    today: today(issuer),
    pinOptional: true,
    issued: true,
    before: person.details,
  });
  if (pin && !(card && hasPin(issuer, card, pin)))
    throw fieldFailure('pin', 'A PIN can be set only with the card on the reader', 'bad-cardholder');
  // Services of another scheme are not this one's to drop.
  const others = Object.entries(person.details.services).filter(([service]) => !known.services[service]);
  const details = withoutCard({ ...holder, services: { ...Object.fromEntries(others), ...holder.services } });
  const { sharing } = await holders.othersLike(scheme, details, id);
  return {
    person,
    card,
    scheme,
    details,
    respellings,
    sharing,
    changes: changesBetween(scheme, person.details, details),
  };
}

export async function saveEdit(
  issuer: Issuer,
  { person, card, details, changes }: Edited,
  seen: HolderRef = person,
): Promise<Updated> {
  if (changes.length) await issuer.register.holders.save(details, seen, issuer.actor());
  return { personId: person.id, ...(await cardAgainstRecord(issuer, card, { ...person, details })) };
}

/** For a cardholder file, whose `cardNumber` says whom it is about. */
export async function workOutUpdate(issuer: Issuer, input: unknown): Promise<Edited> {
  if (!isObject(input))
    throw new Failure('bad-cardholder', 'A cardholder must be one JSON object, between { and }.');
  const { cardNumber, expiry, ...rest } = input;
  const number = typeof cardNumber === 'string' ? parseDigits(cardNumber, 20) : undefined;
  if (!number || 'problem' in number)
    throw fieldFailure(
      'cardNumber',
      'The file must give the number of one of their cards, as “cardNumber”, in quotation marks',
      'bad-cardholder',
    );
  const card = await issuer.register.cards.byNumber(number.value);
  if (!card?.holderId)
    throw fieldFailure('cardNumber', `Nobody in the register has card ${number.value}`, 'bad-cardholder');
  const date = typeof expiry === 'string' ? parseDate(expiry) : undefined;
  if (expiry && !(date && 'value' in date && date.value === card.holder.expiry))
    throw fieldFailure(
      'expiry',
      `That card expires on ${card.holder.expiry}, which can never be changed`,
      'bad-cardholder',
    );
  return workOutEdit(issuer, card.holderId, rest, 'everything');
}
