import { sql } from 'kysely';
import type { Db } from './tables';

/** Who is doing something, where and when. */
export interface Actor {
  desk: string;
  operator: string;
  at: string;
}

const actsAfter = new WeakMap<Db, (() => void)[]>();

/**
 * One writer at a time across all desks, which is what keeps numbers unique and the audit log one chain. Each
 * change takes milliseconds, and none waits for a card or a person.
 */
export async function writing<T>(db: Db, work: (transaction: Db) => Promise<T>): Promise<T> {
  const acts: (() => void)[] = [];
  const result = await db.transaction().execute(async (transaction) => {
    actsAfter.set(transaction, acts);
    await sql`update register_version set version = version`.execute(transaction);
    return work(transaction);
  });
  for (const act of acts) act();
  return result;
}

export function afterCommit(transaction: Db, act: () => void): void {
  actsAfter.get(transaction)?.push(act);
}

export async function readNote(db: Db, name: string): Promise<string | undefined> {
  return (await db.selectFrom('notes').select('value').where('name', '=', name).executeTakeFirst())?.value;
}

export async function writeNote(db: Db, name: string, value: string | undefined): Promise<void> {
  if (value === undefined) await db.deleteFrom('notes').where('name', '=', name).execute();
  else
    await db
      .insertInto('notes')
      .values({ name, value })
      .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
      .execute();
}
