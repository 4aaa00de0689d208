import { Failure, fieldFailure } from '../../shared/errors';
import { numbersFrom, type NumberRange } from '../../shared/scheme/numbers';
import type { Db } from './tables';
import { afterCommit, readNote, writeNote } from './transaction';
import type { Witness } from './witness';

export function counterOf({ first, last }: Pick<NumberRange, 'first' | 'last'>): string {
  return `${first}-${last}`;
}

const AT_A_TIME = 500;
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

async function setCounter(transaction: Db, counter: string, number: string): Promise<void> {
  await transaction
    .insertInto('number_counters')
    .values({ number_range: counter, last_given: number })
    .onConflict((conflict) => conflict.column('number_range').doUpdateSet({ last_given: number }))
    .execute();
}

/** Every number up to each of these has been given, whatever the register says. */
export async function spendUpTo(transaction: Db, numbers: Record<string, string>): Promise<void> {
  const known = await lastNumbers(transaction);
  for (const [counter, last] of Object.entries(numbers)) {
    if (last <= (known[counter] ?? '')) continue;
    await addSpentRuns(transaction, [`${known[counter] ?? counter.split('-')[0]}-${last}`]);
    await setCounter(transaction, counter, last);
  }
}

export async function usedAmong(db: Db, numbers: string[]): Promise<Set<string>> {
  const runs = (await spentRuns(db)).map((run) => run.split('-') as [string, string]);
  const used = new Set(
    numbers.filter((number) =>
      runs.some(([from, to]) => number.length === to.length && from <= number && number <= to),
    ),
  );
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

/** `asked` if it is free, otherwise the next of the range that no card has had. Nothing is reserved. */
export async function freeNumber(db: Db, range: NumberRange, asked?: string): Promise<string> {
  if (asked) {
    if (!(await usedAmong(db, [asked])).size) return asked;
    throw fieldFailure(
      'cardNumber',
      `Card number ${asked} belongs to another card, and a number is never used twice`,
      'number-used',
    );
  }
  const counter = await db
    .selectFrom('number_counters')
    .select('last_given')
    .where('number_range', '=', counterOf(range))
    .executeTakeFirst();
  const numbers = numbersFrom(range, counter?.last_given);
  for (let count = 4; ; count = AT_A_TIME) {
    const some = Array.from({ length: count }, () => numbers.next().value as string | undefined).filter(
      (number) => number !== undefined,
    );
    if (!some.length) break;
    const used = await usedAmong(db, some);
    const free = some.find((number) => !used.has(number));
    if (free) return free;
  }
  throw new Failure('number-used', `Every card number from ${range.first} to ${range.last} has been used.`);
}

/** Must share a transaction with the card that takes the number. */
export async function takeNumber(
  transaction: Db,
  witness: Witness,
  range: NumberRange,
  asked?: string,
): Promise<string> {
  const number = await freeNumber(transaction, range, asked);
  if (asked) return number;
  await setCounter(transaction, counterOf(range), number);
  afterCommit(transaction, () => witness.note({ numbers: { [counterOf(range)]: number } }));
  return number;
}
