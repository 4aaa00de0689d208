// A list of deaths or moves, set against the register. Nothing here changes anything.
import { Failure } from '../../../shared/errors';
import { fullName, type Cardholder } from '../../../shared/holder/cardholder';
import { garblingOf } from '../../../shared/holder/garbled';
import { identityKey, likenessKeys } from '../../../shared/holder/likeness';
import type { RowPlace } from '../../../shared/ipc/imports/types';
import { SEARCH_RESULTS, type HolderSummary } from '../../../shared/ipc/people/types';
import type { MatchedList } from '../../../shared/ipc/systems/types';
import { builtInScheme } from '../../../shared/scheme/built-in';
import { waitingWho } from '../../register/waiting';
import { today, type Issuer } from '../accounts/issuer';
import { stage } from '../imports/importing';
import { inTurns } from '../imports/in-turns';
import { noticesOf } from '../imports/notices';
import { identityIn } from '../imports/row';

const IDENTIFYING = ['forename', 'surname', 'dateOfBirth', 'postcode', 'cardNumber'];

/** The whole name and the birth date agree, and so does the postcode or the card number. */
function isCertain(
  listed: Cardholder,
  { id, details }: HolderSummary,
  cardOwner: string | undefined,
): boolean {
  const postcode = cardOwner === id ? details.postcode : listed.postcode;
  return (
    Boolean(listed.dateOfBirth && (postcode ?? cardOwner)) &&
    identityKey({ ...listed, postcode }) === identityKey(details)
  );
}

export async function matchList(issuer: Issuer, bytes: Uint8Array, name: string): Promise<MatchedList> {
  const { holders, db } = issuer.register;
  const staging = await stage(bytes, name, builtInScheme('example')!, undefined);
  if (
    !staging.mapping.includes('surname') ||
    IDENTIFYING.filter((field) => staging.mapping.includes(field)).length < 3
  )
    throw new Failure(
      'bad-input',
      `${name} needs a column headed Surname, and two of Forename, Date of birth, Postcode and Card number.`,
    );
  const rules = await staging.rules(today(issuer));
  const rows: (RowPlace & { listed: Cardholder })[] = [];
  await inTurns(staging.rows, (row) =>
    rows.push({ ...staging.placeOf(row), listed: identityIn(row, rules) }),
  );

  const alike = new Map<string, Map<string, HolderSummary>>(
    rows.flatMap(({ listed }) => likenessKeys(listed).map((key) => [key, new Map()] as const)),
  );
  for await (const person of holders.possibleMatches(rows.map(({ listed }) => listed)))
    for (const key of likenessKeys(person.details)) alike.get(key)?.set(person.id, person);

  const notices = noticesOf(staging).flatMap(({ about, message }) => (about === 'columns' ? [] : message));
  const result: MatchedList = {
    rows: rows.length,
    matches: [],
    unreadable: [],
    waiting: [],
    closed: [],
    notices,
  };
  for (const { listed, ...place } of rows) {
    const keys = likenessKeys(listed);
    const owner = listed.cardNumber && (await issuer.register.cards.byNumber(listed.cardNumber))?.holderId;
    const byCard = owner
      ? (await holders.search(listed.cardNumber!, SEARCH_RESULTS)).filter(({ id }) => id === owner)
      : [];
    const found = new Map([
      ...keys.flatMap((key) => [...alike.get(key)!]),
      ...byCard.map((person) => [person.id, person] as const),
    ]);
    const certain = [...found.values()].filter((person) => isCertain(listed, person, owner || undefined));
    // Someone who is merely like a person who is plainly meant, such as a twin, is not offered.
    const people = (certain.length ? certain : [...found.values()]).filter(({ closed }) => !closed);
    result.closed.push(...certain.filter(({ closed }) => closed));
    const garbling = garblingOf(fullName(listed), true);
    if (people.length)
      result.matches.push({
        ...place,
        listed,
        people,
        isCertain: certain.length === 1 && (!owner || owner === certain[0]!.id),
      });
    else if (!keys.length && !listed.cardNumber)
      result.unreadable.push({
        ...place,
        message: 'It needs three of forename, surname, date of birth and postcode that can be read',
      });
    else if (garbling && !certain.length)
      result.unreadable.push({ ...place, message: `The name ${garbling}` });
  }
  return {
    ...result,
    waiting: await waitingWho(db, (details) => likenessKeys(details).some((key) => alike.has(key)), 200),
  };
}
