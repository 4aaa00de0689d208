import { setImmediate as breathe } from 'node:timers/promises';
import { sql, type Expression, type RawBuilder } from 'kysely';
import type { Cardholder } from '../../shared/holder/cardholder';
import { isLikelySame, ownNumbers } from '../../shared/holder/likeness';
import { matches, parseQuery, type Query } from '../../shared/holder/query';
import { birthTerm, codeTerm, postcodeTerm, wordsOf } from '../../shared/holder/search-terms';
import type { CardStatus } from '../../shared/ipc/cards/types';
import type { HolderSummary, OthersLike } from '../../shared/ipc/people/types';
import type { Scheme } from '../../shared/scheme/scheme';
import type { Db } from './tables';

/** The most index entries that one look-up reads, which is what keeps its time the same at any size of register. */
const MAX_CANDIDATES = 400;
const MAX_COMPLETIONS = 12;
const MAX_DUPLICATES = 20;
const TERMS_AT_A_TIME = 500;
/** One person can stand under this many pairs that begin alike, if their name is long. */
const PAIRS_EACH = 8;
/** Sorts after every character that a term can hold. */
const END = '~';

/** The card in use, or else the newest. */
export const PRESENT_CARD_FIRST = sql`case when status in ('issued', 'amending') then 0 else 1 end, begun_at desc, card_number desc`;

/** One run of an index, as a query for `holder_id` and the `place` by which it is ordered. */
type Run = RawBuilder<unknown>;
type Found = HolderSummary & { run: number };

function under(prefix: string, limit: number): Run {
  return sql`select holder_id, term as place from search_terms where term >= ${prefix} and term < ${prefix + END} order by term limit ${limit}`;
}

function cardsFrom(column: 'card_number' | 'uid', start: string, filler: string, limit: number): Run {
  const place = sql.ref(column);
  return sql`select holder_id, ${place} as place from cards where ${place} >= ${start} and ${place} <= ${start.padEnd(20, filler)} order by ${place} limit ${limit}`;
}

function cardsEnding(digits: string, limit: number): Run {
  return sql`select holder_id, card_number as place from cards where substr(card_number, length(card_number) - 3) = ${digits} limit ${limit}`;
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

/** Everyone that the runs find, in their order and each with their present card, in one round trip. */
async function lookUp(db: Db, runs: Run[], most = MAX_CANDIDATES): Promise<Found[]> {
  if (!runs.length) return [];
  const hits = runs.map(
    (run, at) =>
      sql`select * from (select ${sql.lit(at)} as run, holder_id, min(place) as place from (${run}) as one group by holder_id order by 3 limit ${most}) as people`,
  );
  const { rows } = await sql<
    Omit<Found, 'details' | 'card'> & { details: string; card: string | null }
  >`select run, id, revision, details, closed,
      (select card_number || ' ' || expiry || ' ' || status || ' ' || coalesce(suspended_at, '') from cards where cards.holder_id = holders.id
        order by ${PRESENT_CARD_FIRST} limit 1) as card
    from (${sql.join(hits, sql` union all `)}) as hits join holders on holders.id = hits.holder_id order by run, place, id`.execute(
    db,
  );
  return rows.map(({ details, card, closed, ...holder }) => {
    const [cardNumber, expiry, status, suspendedAt] = (card?.split(' ') ?? []) as [
      string,
      string,
      CardStatus,
      string,
    ];
    return {
      ...holder,
      closed: closed ?? undefined,
      details: JSON.parse(details) as Cardholder,
      card: card ? { cardNumber, expiry, status, suspendedAt: suspendedAt || undefined } : undefined,
    };
  });
}

const needsSifting = ({ words, dateOfBirth, postcode, code }: Query): boolean =>
  words.length > 2 || [words.length, dateOfBirth, postcode, code].filter(Boolean).length > 1;

/** The two words that narrow it most. The first must be whole, so it is not the one that is still being typed. */
function bestPair(words: string[]): [string | undefined, string | undefined] {
  const byLength = (a: string, b: string): number => b.length - a.length;
  const [first = words[0]] = words.slice(0, -1).sort(byLength);
  return [first, words.filter((word) => word !== first).sort(byLength)[0]];
}

function runsFor(query: Query, limit: number): Run[] {
  const { words, dateOfBirth, postcode, code } = query;
  if (code) {
    const isDigits = /^\d+$/.test(code);
    return [
      isDigits && code.length === 4 && cardsEnding(code, MAX_CANDIDATES),
      under(codeTerm(code), limit),
      isDigits && cardsFrom('card_number', code, '9', limit),
      /^[\da-f]{3,14}$/.test(code) && cardsFrom('uid', code.toUpperCase(), 'F', limit),
    ].filter((run) => typeof run === 'object');
  }
  if (dateOfBirth) return [under(birthTerm(dateOfBirth), limit)];
  const [first, second] = bestPair(words);
  return [
    ...(postcode ? [under(postcodeTerm(postcode), limit)] : []),
    ...(first
      ? [
          second
            ? under(`${first} ${second}`, limit)
            : under(first, Math.min(MAX_CANDIDATES, PAIRS_EACH * limit)),
        ]
      : []),
  ];
}

export async function search(db: Db, text: string, wanted: number): Promise<HolderSummary[]> {
  const queries = parseQuery(text);
  const limit = queries.some(needsSifting) ? MAX_CANDIDATES : wanted;
  const found = new Map<string, HolderSummary>();
  const take = async (runs: [Query, Run][]): Promise<void> => {
    // Readings that differ only in what is sifted afterwards share a run.
    const keys = runs.map(([, run]) => JSON.stringify(run.compile(db), ['sql', 'parameters']));
    const distinct = [...new Set(keys)];
    for (const { run, ...holder } of await lookUp(
      db,
      distinct.map((key) => runs[keys.indexOf(key)]![1]),
      limit,
    ))
      if (
        found.size < wanted &&
        runs.some(([query], at) => keys[at] === distinct[run] && matches(holder.details, query))
      )
        found.set(holder.id, holder);
  };

  // Where neither word is whole, the names that begin with the longer are tried. That takes one more round trip.
  const byName = queries.find(({ words, dateOfBirth, code }) => words.length > 1 && !dateOfBirth && !code);
  const [longer, shorter] = [...(byName?.words ?? [])].sort((a, b) => b.length - a.length);
  const [, names] = await Promise.all([
    take(queries.flatMap((query) => runsFor(query, limit).map((run): [Query, Run] => [query, run]))),
    longer ? completionsOf(db, longer) : [],
  ]);
  if (found.size < wanted) await take(names.map((name) => [byName!, under(`${name} ${shorter}`, limit)]));
  return [...found.values()];
}

/** Any likely duplicate shares the birth date or the postcode, or else the whole name. */
function termsNear(details: Cardholder): string[] {
  const { dateOfBirth, postcode, forename, surname } = details;
  return [
    dateOfBirth ? birthTerm(dateOfBirth) : `${wordsOf(surname)[0]} ${wordsOf(forename)[0]}`,
    ...(postcode ? [postcodeTerm(postcode)] : []),
  ];
}

async function* underTerms(db: Db, terms: string[]): AsyncGenerator<HolderSummary> {
  for (let from = 0; from < terms.length; from += TERMS_AT_A_TIME) {
    const some = sql.join(terms.slice(from, from + TERMS_AT_A_TIME));
    for (let after = ''; ;) {
      const run = sql`select holder_id, holder_id as place from search_terms where term in (${some}) and holder_id > ${after}`;
      const holders = await lookUp(db, [run]);
      yield* holders;
      await breathe();
      if (holders.length < MAX_CANDIDATES) break;
      after = holders.at(-1)!.id;
    }
  }
}

/** Everyone who could be one of these people, or who has one of their numbers in `scheme`. */
export async function* possibleMatches(
  db: Db,
  people: Cardholder[],
  scheme?: Scheme,
): AsyncGenerator<HolderSummary> {
  const terms = new Set<string>();
  for (const [at, person] of people.entries()) {
    for (const term of termsNear(person)) terms.add(term);
    for (const { term } of scheme ? ownNumbers(scheme, person) : []) terms.add(term);
    if (at % TERMS_AT_A_TIME === TERMS_AT_A_TIME - 1) await breathe();
  }
  yield* underTerms(db, [...terms]);
}

/** Besides the person `id` themselves. */
export async function othersLike(
  db: Db,
  scheme: Scheme,
  details: Cardholder,
  id?: string,
): Promise<OthersLike> {
  const [own, duplicates, sharing] = [
    ownNumbers(scheme, details),
    new Map<string, HolderSummary>(),
    new Map<string, OthersLike['sharing'][number]>(),
  ];
  for await (const holder of possibleMatches(db, [details], scheme)) {
    if (holder.id === id) continue;
    if (isLikelySame(details, holder.details)) duplicates.set(holder.id, holder);
    const shared = ownNumbers(scheme, holder.details).find(({ key }) =>
      own.some((number) => number.key === key),
    );
    if (shared) sharing.set(holder.id, { ...holder, what: shared.what });
    if (duplicates.size + sharing.size >= MAX_DUPLICATES) break;
  }
  return { duplicates: [...duplicates.values()], sharing: [...sharing.values()] };
}
