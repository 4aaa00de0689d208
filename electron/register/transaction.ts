// One writer at a time across all desks, which is what keeps numbers unique and the audit log one chain.
import { sql, type Compilable, type CompiledQuery, type Expression, type SqlBool } from 'kysely';
import type { Failure } from '../../shared/errors';
import type { Db } from './tables';

/** Who is doing something, where and when. */
export interface Actor {
  desk: string;
  operator: string;
  at: string;
}

/** A statement that does not depend on what an earlier one returns. A guard's failure says why it stopped the rest. */
export type Step = Compilable & { failure?: Failure };
type Outcome = { rows: unknown[] } | { failedAt: number; error: unknown };

/** Sends a whole transaction without waiting for an answer, and gives its last statement's rows. */
export type SendAtOnce = (queries: CompiledQuery[]) => Promise<Outcome>;
export const SENDERS = new WeakMap<Db, SendAtOnce>();

const NOT_NULL_VIOLATIONS = ['23502', 'SQLITE_CONSTRAINT_NOTNULL'];

function takeLock(db: Db): Step {
  return db.updateTable('register_version').set({ version: sql`version` });
}

/** Undoes the whole change unless the condition holds, by breaking a constraint: no answer need be waited for. */
export function guard(db: Db, condition: Expression<SqlBool>, failure: Failure): Step {
  return {
    compile: () =>
      sql`insert into register_version (version) select null where not (${condition})`.compile(db),
    failure,
  };
}

function failureOf(step: Step | undefined, error: unknown): unknown {
  return (NOT_NULL_VIOLATIONS.includes((error as { code: string }).code) && step?.failure) || error;
}

/** Inside `writing`. Gives the last step's rows. */
export async function inTurn(transaction: Db, steps: Step[]): Promise<unknown[]> {
  let rows: unknown[] = [];
  for (const step of steps)
    ({ rows } = await transaction
      .executeQuery(step.compile())
      .catch((error) => Promise.reject(failureOf(step, error))));
  return rows;
}

/** A change in one round trip, so that no desk waits for another's slow link. Whatever it relies on needs a guard. */
export async function atOnce(db: Db, steps: Step[]): Promise<unknown[]> {
  const send = SENDERS.get(db);
  if (!send) return writing(db, (transaction) => inTurn(transaction, steps));
  const all = [takeLock(db), ...steps];
  const outcome = await send(all.map((step) => step.compile()));
  if ('rows' in outcome) return outcome.rows;
  throw failureOf(all[outcome.failedAt], outcome.error);
}

const actsAfter = new WeakMap<Db, (() => Promise<void>)[]>();

/** For a rarer change that must read as it goes. It holds the lock throughout, so it never waits for a card or a person. */
export async function writing<T>(db: Db, work: (transaction: Db) => Promise<T>): Promise<T> {
  const acts: (() => Promise<void>)[] = [];
  const result = await db.transaction().execute(async (transaction) => {
    actsAfter.set(transaction, acts);
    await inTurn(transaction, [takeLock(db)]);
    return work(transaction);
  });
  for (const act of acts) await act();
  return result;
}

export function afterCommit(transaction: Db, act: () => Promise<void>): void {
  actsAfter.get(transaction)?.push(act);
}

export async function readNote(db: Db, name: string): Promise<string | undefined> {
  return (await db.selectFrom('notes').select('value').where('name', '=', name).executeTakeFirst())?.value;
}

export function noteWritten(db: Db, name: string, value: string | undefined): Step {
  return value === undefined
    ? db.deleteFrom('notes').where('name', '=', name)
    : db
        .insertInto('notes')
        .values({ name, value })
        .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }));
}

export async function writeNote(db: Db, name: string, value: string | undefined): Promise<void> {
  await inTurn(db, [noteWritten(db, name, value)]);
}
