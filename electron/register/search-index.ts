import { setImmediate as breathe } from 'node:timers/promises';
import { sql } from 'kysely';
import type { Cardholder } from '../../shared/holder/cardholder';
import { termsOf } from '../../shared/holder/search-terms';
import type { Db } from './tables';
import type { Step } from './transaction';

const PEOPLE_AT_A_TIME = 2000;
const TERMS_AT_A_TIME = 5000;

export function indexed(db: Db, id: string, details: Cardholder): Step[] {
  const terms = termsOf(details).map((term) => ({ term, holder_id: id }));
  return terms.length ? [db.insertInto('search_terms').values(terms)] : [];
}

export function unindexed(db: Db, id: string, details: Cardholder): Step[] {
  const terms = termsOf(details);
  return terms.length
    ? [db.deleteFrom('search_terms').where('term', 'in', terms).where('holder_id', '=', id)]
    : [];
}

function termsIn(details: string): string[] {
  try {
    return termsOf(JSON.parse(details) as Cardholder);
  } catch {
    // A damaged row must not stop the rest of the register being opened, and carried into a restore.
    return [];
  }
}

/** For a migration. */
export async function indexEveryoneAgain(transaction: Db, engine: 'sqlite' | 'postgres'): Promise<void> {
  await transaction.deleteFrom('search_terms').execute();
  const each = sql.raw(engine === 'sqlite' ? 'json_each' : 'json_array_elements');
  for (let after = ''; ; await breathe()) {
    const people = await transaction
      .selectFrom('holders')
      .select(['id', 'details'])
      .where('id', '>', after)
      .orderBy('id')
      .limit(PEOPLE_AT_A_TIME)
      .execute();
    if (!people.length) return;
    const rows = people.flatMap(({ id, details }) => termsIn(details).map((term) => [term, id]));
    while (rows.length)
      await sql`insert into search_terms (term, holder_id) select value ->> 0, value ->> 1 from ${each}(${JSON.stringify(rows.splice(0, TERMS_AT_A_TIME))})`.execute(
        transaction,
      );
    after = people.at(-1)!.id;
  }
}
