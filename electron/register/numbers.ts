import { sql, type RawBuilder } from 'kysely';
import { Failure, fieldFailure } from '../../shared/errors';
import { numbersFrom, type NumberRange } from '../../shared/scheme/numbers';
import type { Db } from './tables';
import { atOnce, inTurn, readNote, writeNote, type Step } from './transaction';

export function counterOf({ first, last }: Pick<NumberRange, 'first' | 'last'>): string {
  return `${first}-${last}`;
}

const AT_A_TIME = 500;
/** More than other desks can take while the offer is on its way. */
const FIRST_OFFER = 32;
const SPENT_RUNS = 'spent runs';

/** Runs of numbers that were given to cards of which the register has no record, as `from-to`. */
export async function spentRuns(db: Db): Promise<string[]> {
  return (await readNote(db, SPENT_RUNS))?.split(' ') ?? [];
}

export async function addSpentRuns(transaction: Db, runs: string[]): Promise<void> {
  const all = new Set([...(await spentRuns(transaction)), ...runs]);
  if (runs.length) await writeNote(transaction, SPENT_RUNS, [...all].join(' '));
}

/** The last number given from each range, by `counterOf`. */
export async function lastNumbers(db: Db): Promise<Record<string, string>> {
  const rows = await db.selectFrom('number_counters').selectAll().execute();
  return Object.fromEntries(rows.map(({ number_range, last_given }) => [number_range, last_given]));
}

/** It never goes back, whichever desk's card is recorded first. */
export function counterRaised(db: Db, counter: string, number: string): Step {
  return db
    .insertInto('number_counters')
    .values({ number_range: counter, last_given: number })
    .onConflict((conflict) =>
      conflict
        .column('number_range')
        .doUpdateSet({ last_given: number })
        .where('number_counters.last_given', '<', number),
    );
}

/** Every number up to each of these has been given, whatever the register says. */
export async function spendUpTo(transaction: Db, numbers: Record<string, string>): Promise<void> {
  const known = await lastNumbers(transaction);
  for (const [counter, last] of Object.entries(numbers)) {
    if (last <= (known[counter] ?? '')) continue;
    await addSpentRuns(transaction, [`${known[counter] ?? counter.split('-')[0]}-${last}`]);
    await inTurn(transaction, [counterRaised(transaction, counter, last)]);
  }
}

function isInRuns(runs: string[], number: string): boolean {
  return runs.some((run) => {
    const [from, to] = run.split('-') as [string, string];
    return number.length === to.length && from <= number && number <= to;
  });
}

export async function usedAmong(db: Db, numbers: string[]): Promise<Set<string>> {
  const runs = await spentRuns(db);
  const used = new Set(numbers.filter((number) => isInRuns(runs, number)));
  for (let from = 0; from < numbers.length; from += AT_A_TIME) {
    const some = numbers.slice(from, from + AT_A_TIME);
    const rows = await db
      .selectFrom('cards')
      .select('card_number')
      .where('card_number', 'in', some)
      .unionAll(db.selectFrom('spent_numbers').select('card_number').where('card_number', 'in', some))
      .execute();
    for (const row of rows) used.add(row.card_number);
  }
  return used;
}

/** The lowest of these that no card has had, as a query of one row or none. */
function firstUnused(numbers: string[]): RawBuilder<{ card_number: string }> {
  return sql`select column1 as card_number from (values ${sql.join(numbers.map((number) => sql`(${number})`))}) as offered
    where not exists (select 1 from cards where card_number = column1)
      and not exists (select 1 from spent_numbers where card_number = column1) order by column1 limit 1`;
}

/** Offers `take` the numbers that may be free, some at a time, until it has one. */
async function findNumber(
  db: Db,
  range: NumberRange,
  asked: string | undefined,
  take: (numbers: string[]) => Promise<unknown[]>,
): Promise<string> {
  const { last, spent } = await db
    .selectNoFrom([
      db
        .selectFrom('number_counters')
        .select('last_given')
        .where('number_range', '=', counterOf(range))
        .as('last'),
      db.selectFrom('notes').select('value').where('name', '=', SPENT_RUNS).as('spent'),
    ])
    .executeTakeFirstOrThrow();
  const numbers = asked ? [asked].values() : numbersFrom(range, last ?? undefined);
  for (let count = FIRST_OFFER; ; count = AT_A_TIME) {
    const some = Array.from({ length: count }, () => numbers.next().value as string | undefined).filter(
      (number) => number !== undefined,
    );
    if (!some.length) break;
    const offered = some.filter((number) => !isInRuns(spent?.split(' ') ?? [], number));
    const [taken] = (offered.length ? await take(offered) : []) as { card_number: string }[];
    if (taken) return taken.card_number;
  }
  throw asked
    ? fieldFailure(
        'cardNumber',
        `Card number ${asked} belongs to another card, and a number is never used twice`,
        'number-used',
      )
    : new Failure('number-used', `Every card number from ${range.first} to ${range.last} has been used.`);
}

/** `asked` if it is free, otherwise the next of the range that no card has had. Nothing is reserved. */
export function freeNumber(db: Db, range: NumberRange, asked?: string): Promise<string> {
  return findNumber(db, range, asked, async (numbers) => (await firstUnused(numbers).execute(db)).rows);
}

/** The same, counted as spent until it is released. If the program dies first, the number is skipped. */
export function reserveNumber(db: Db, range: NumberRange, asked?: string): Promise<string> {
  return findNumber(db, range, asked, (numbers) =>
    atOnce(db, [
      {
        compile: () =>
          sql`insert into spent_numbers (card_number) ${firstUnused(numbers)} returning card_number`.compile(
            db,
          ),
      },
    ]),
  );
}

export function numberReleased(db: Db, number: string): Step {
  return db.deleteFrom('spent_numbers').where('card_number', '=', number);
}
