import { setImmediate as breathe } from 'node:timers/promises';
import { sql, type Expression, type RawBuilder } from 'kysely';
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
import type { CardStatus } from '../../shared/ipc/cards/types';
import type { HolderRef, HolderSummary } from '../../shared/ipc/people/types';
import type { Db } from './tables';

/** The most index entries that one look-up reads, which is what keeps its time the same at any size of register. */
const MAX_CANDIDATES = 400;
const MAX_COMPLETIONS = 12;
const MAX_DUPLICATES = 20;
const TERMS_AT_A_TIME = 500;
/** Sorts after every character that a term can hold. */
const END = '~';

/** One run of an index, as a query for `holder_id` and the `place` by which it is ordered. */
type LookUp = RawBuilder<unknown>;

function under(prefix: string, limit: number): LookUp {
  return sql`select holder_id, term as place from search_terms where term >= ${prefix} and term < ${prefix + END} order by term limit ${limit}`;
}

function cardsFrom(column: 'card_number' | 'uid', start: string, filler: string, limit: number): LookUp {
  const place = sql.ref(column);
  return sql`select holder_id, ${place} as place from cards where ${place} >= ${start} and ${place} <= ${start.padEnd(20, filler)} order by ${place} limit ${limit}`;
}

/** The different names that begin with `start`, found by hopping from each to the next. */
async function completionsOf(db: Db, start: string): Promise<string[]> {
  const firstFrom = (from: Expression<string>): RawBuilder<string> =>
    sql`(select term from search_terms where term >= ${from} and term < ${start + END} order by term limit 1)`;
  // A term is two words of letters and digits, so this leaves the first and the space.
  const afterName = sql<string>`rtrim(hops.found, 'abcdefghijklmnopqrstuvwxyz0123456789') || ${END}`;
  const { rows } = await sql<{ found: string }>`with recursive hops (found, count) as (
      select ${firstFrom(sql`${start}`)}, 1
      union all select ${firstFrom(afterName)}, count + 1 from hops where found is not null and count < ${MAX_COMPLETIONS})
    select found from hops where found is not null order by count`.execute(db);
  return rows.map(({ found }) => found.split(' ')[0]!);
}

/** Everyone that the look-ups find, in their order and each with their newest card, in one round trip. */
async function lookUp(db: Db, lookUps: LookUp[]): Promise<HolderSummary[]> {
  if (!lookUps.length) return [];
  const runs = lookUps.map(
    (run, at) => sql`select ${sql.lit(at)} as run, holder_id, place from (${run}) as one`,
  );
  const { rows } = await sql<
    HolderRef & { details: string; card: string | null }
  >`select id, revision, details,
      (select card_number || ' ' || expiry || ' ' || status from cards where cards.holder_id = holders.id
        order by begun_at desc, card_number desc limit 1) as card
    from (${sql.join(runs, sql` union all `)}) as hits join holders on holders.id = hits.holder_id order by run, place, id`.execute(
    db,
  );
  return rows.map(({ details, card, ...holder }) => {
    const [cardNumber, expiry, status] = (card?.split(' ') ?? []) as [string, string, CardStatus];
    return {
      ...holder,
      details: JSON.parse(details) as Cardholder,
      card: card ? { cardNumber, expiry, status } : undefined,
    };
  });
}

/** The likeliest first. The rest, which take one more round trip, only if they are asked for. */
async function* candidates(
  db: Db,
  { words, dateOfBirth, postcode, cardNumber, uid }: Query,
  wanted: number,
): AsyncGenerator<HolderSummary[]> {
  const needsSifting = words.length > 2 || [words.length, dateOfBirth, postcode].filter(Boolean).length > 1;
  const limit = needsSifting ? MAX_CANDIDATES : wanted;
  const [first, second] = dateOfBirth ? [] : words;
  const direct = [
    cardNumber && cardsFrom('card_number', cardNumber, '9', wanted),
    uid && cardsFrom('uid', uid, 'F', wanted),
    dateOfBirth ? under(birthTerm(dateOfBirth), limit) : postcode && under(postcodeTerm(postcode), limit),
    // One person can stand under several pairs that begin alike.
    first && (second ? under(`${first} ${second}`, limit) : under(first, 2 * limit)),
  ].filter((run) => typeof run === 'object');
  if (!first || !second) return yield await lookUp(db, direct);
  const [longer, shorter] = second.length > first.length ? [second, first] : [first, second];
  const [found, names] = await Promise.all([lookUp(db, direct), completionsOf(db, longer)]);
  yield found;
  yield await lookUp(
    db,
    names.map((name) => under(`${name} ${shorter}`, limit)),
  );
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
  for await (const holders of candidates(db, query, limit)) {
    for (const holder of holders) if (matches(holder.details, query)) found.set(holder.id, holder);
    if (found.size >= limit) break;
  }
  return [...found.values()].slice(0, limit);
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
