import { Failure, fieldFailure } from '../../shared/errors';
import { numbersFrom, type NumberRange } from '../../shared/scheme/numbers';
import type { Db } from './tables';

function counterOf({ first, last }: NumberRange): string {
  return `${first}-${last}`;
}

const AT_A_TIME = 500;

export async function usedAmong(db: Db, numbers: string[]): Promise<Set<string>> {
  const used = new Set<string>();
  for (let from = 0; from < numbers.length; from += AT_A_TIME) {
    for (const table of ['cards', 'spent_numbers'] as const) {
      const rows = await db
        .selectFrom(table)
        .select('card_number')
        .where('card_number', 'in', numbers.slice(from, from + AT_A_TIME))
        .execute();
      for (const row of rows) used.add(row.card_number);
    }
  }
  return used;
}

async function isUsed(db: Db, number: string): Promise<boolean> {
  return (await usedAmong(db, [number])).size > 0;
}

/** `asked` if it is free, otherwise the next of the range that no card has had. Nothing is reserved. */
export async function freeNumber(db: Db, range: NumberRange, asked?: string): Promise<string> {
  if (asked) {
    if (!(await isUsed(db, asked))) return asked;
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
  for (const number of numbersFrom(range, counter?.last_given)) {
    if (!(await isUsed(db, number))) return number;
  }
  throw new Failure('number-used', `Every card number from ${range.first} to ${range.last} has been used.`);
}

/** Must share a transaction with the card that takes the number. */
export async function takeNumber(transaction: Db, range: NumberRange, asked?: string): Promise<string> {
  const number = await freeNumber(transaction, range, asked);
  if (!asked) {
    await transaction
      .insertInto('number_counters')
      .values({ number_range: counterOf(range), last_given: number })
      .onConflict((conflict) => conflict.column('number_range').doUpdateSet({ last_given: number }))
      .execute();
  }
  return number;
}
