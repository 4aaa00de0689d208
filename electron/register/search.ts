import { setImmediate as breathe } from 'node:timers/promises';
import type { Cardholder } from '../../shared/holder/cardholder';
import {
  birthTerm,
  isLikelySame,
  matches,
  nameWords,
  parseQuery,
  postcodeTerm,
  wordsOf,
  type Query,
} from '../../shared/holder/search-terms';
import type { HolderSummary } from '../../shared/ipc/people/types';
import type { Db } from './tables';

/** The most index entries that one look-up reads, which is what keeps its time the same at any size of register. */
const MAX_CANDIDATES = 400;
const MAX_COMPLETIONS = 12;
const MAX_DUPLICATES = 20;
const TERMS_AT_A_TIME = 500;
/** Sorts after every character that a term can hold. */
const END = '~';

async function termsFrom(
  db: Db,
  from: string,
  to: string,
  limit: number,
): Promise<{ term: string; holder_id: string }[]> {
  return db
    .selectFrom('search_terms')
    .selectAll()
    .where('term', '>=', from)
    .where('term', '<', to)
    .orderBy('term')
    .limit(limit)
    .execute();
}

async function idsUnder(db: Db, prefix: string, limit: number): Promise<string[]> {
  return (await termsFrom(db, prefix, prefix + END, limit)).map((row) => row.holder_id);
}

/** The different names that begin with `start`, found by hopping from each to the next. */
async function* completionsOf(db: Db, start: string): AsyncGenerator<string> {
  for (let [from, count] = [start, 0]; count < MAX_COMPLETIONS; count++) {
    const [next] = await termsFrom(db, from, start + END, 1);
    if (!next) return;
    const word = next.term.split(' ')[0]!;
    yield word;
    from = `${word} ${END}`;
  }
}

async function* candidates(
  db: Db,
  { words, dateOfBirth, postcode, cardNumber, uid }: Query,
  wanted: number,
): AsyncGenerator<string[]> {
  for (const [column, start, filler] of [
    ['card_number', cardNumber, '9'],
    ['uid', uid, 'F'],
  ] as const) {
    if (!start) continue;
    const cards = db
      .selectFrom('cards')
      .select('holder_id')
      .where(column, '>=', start)
      .where(column, '<=', start.padEnd(20, filler));
    yield (await cards.orderBy(column).limit(wanted).execute()).flatMap((card) => card.holder_id ?? []);
  }
  const needsSifting = words.length > 2 || [words.length, dateOfBirth, postcode].filter(Boolean).length > 1;
  const limit = needsSifting ? MAX_CANDIDATES : wanted;
  if (dateOfBirth) return yield await idsUnder(db, birthTerm(dateOfBirth), limit);
  if (postcode) yield await idsUnder(db, postcodeTerm(postcode), limit);
  const [first, second] = words;
  // One person can stand under several pairs that begin alike.
  if (first && !second) yield await idsUnder(db, first, 2 * limit);
  if (!first || !second) return;
  const [longer, shorter] = second.length > first.length ? [second, first] : [first, second];
  yield await idsUnder(db, `${first} ${second}`, limit);
  for await (const word of completionsOf(db, longer)) yield await idsUnder(db, `${word} ${shorter}`, limit);
}

async function load(db: Db, ids: string[]): Promise<HolderSummary[]> {
  const rows = ids.length
    ? await db.selectFrom('holders').select(['id', 'revision', 'details']).where('id', 'in', ids).execute()
    : [];
  return rows
    .map((row) => ({ ...row, details: JSON.parse(row.details) as Cardholder }))
    .sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
}

async function withCards(db: Db, holders: HolderSummary[]): Promise<HolderSummary[]> {
  if (!holders.length) return [];
  const cards = await db
    .selectFrom('cards')
    .select(['holder_id', 'card_number as cardNumber', 'expiry', 'status'])
    .where(
      'holder_id',
      'in',
      holders.map(({ id }) => id),
    )
    .orderBy('begun_at', 'desc')
    .orderBy('card_number', 'desc')
    .execute();
  return holders.map((holder) => ({ ...holder, card: cards.find((card) => card.holder_id === holder.id) }));
}

export async function search(db: Db, text: string, limit: number): Promise<HolderSummary[]> {
  const query = parseQuery(text);
  const found = new Map<string, HolderSummary>();
  for await (const ids of candidates(db, query, limit)) {
    const unseen = [...new Set(ids)].filter((id) => !found.has(id));
    for (const holder of await load(db, unseen))
      if (matches(holder.details, query)) found.set(holder.id, holder);
    if (found.size >= limit) break;
  }
  return withCards(db, [...found.values()].slice(0, limit));
}

/** Any likely duplicate shares the birth date or the postcode, or else the whole name. */
function termsNear(details: Cardholder): string[] {
  const { dateOfBirth, postcode, forename } = details;
  return [
    dateOfBirth ? birthTerm(dateOfBirth) : `${nameWords(details)[0]} ${wordsOf(forename)[0]}`,
    ...(postcode ? [postcodeTerm(postcode)] : []),
  ];
}

/** Everyone who could be one of these people, with the expiry of their newest card if that is in use. */
export async function* possibleMatches(
  db: Db,
  people: Cardholder[],
): AsyncGenerator<HolderSummary & { expiry?: string }> {
  const terms = [...new Set(people.flatMap(termsNear))];
  for (let from = 0; from < terms.length; from += TERMS_AT_A_TIME) {
    const rows = await db
      .selectFrom('search_terms')
      .select('holder_id')
      .where('term', 'in', terms.slice(from, from + TERMS_AT_A_TIME))
      .execute();
    const ids = [...new Set(rows.map((row) => row.holder_id))];
    for (let at = 0; at < ids.length; at += MAX_CANDIDATES) {
      const holders = await withCards(db, await load(db, ids.slice(at, at + MAX_CANDIDATES)));
      yield* holders.map((holder) => ({
        ...holder,
        expiry: holder.card?.status === 'issued' ? holder.card.expiry : undefined,
      }));
      await breathe();
    }
    await breathe();
  }
}

export async function likelyDuplicates(db: Db, details: Cardholder): Promise<HolderSummary[]> {
  const alike: HolderSummary[] = [];
  for await (const holder of possibleMatches(db, [details])) {
    if (isLikelySame(details, holder.details) && alike.push(holder) === MAX_DUPLICATES) break;
  }
  return alike;
}
