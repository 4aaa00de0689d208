// People who are waiting in a batch. They are in no index, so each of these reads through the open batches.
import { setImmediate as breathe } from 'node:timers/promises';
import type { Cardholder } from '../../shared/holder/cardholder';
import { identityKey } from '../../shared/holder/likeness';
import type { Waiting } from '../../shared/ipc/people/types';
import type { Db } from './tables';

const AT_A_TIME = 500;

/** Everyone whose card is not finished. `holderId` is theirs once they are in the register too. */
export async function* everyoneWaiting(
  db: Db,
  isWanted = (): boolean => true,
): AsyncGenerator<Waiting & { holderId?: string }> {
  for (const { id: batchId, name: batchName } of await db
    .selectFrom('batches')
    .select(['id', 'name'])
    .execute()) {
    for (let after = 0; isWanted();) {
      const rows = await db
        .selectFrom('batch_lines')
        .select(['position', 'details', 'holder_id'])
        .where('batch_id', '=', batchId)
        .where('position', '>', after)
        .orderBy('position')
        .limit(AT_A_TIME)
        .execute();
      if (!rows.length) break;
      for (const { position, details, holder_id } of rows)
        if (details)
          yield {
            batchId,
            batchName,
            position,
            details: JSON.parse(details) as Cardholder,
            holderId: holder_id ?? undefined,
          };
      after = rows.at(-1)!.position;
      await breathe();
    }
  }
}

/** Those who are only waiting, and pass the test. */
export async function waitingWho(
  db: Db,
  test: (details: Cardholder) => boolean,
  limit = Infinity,
  isWanted?: () => boolean,
): Promise<Waiting[]> {
  const found: Waiting[] = [];
  for await (const line of everyoneWaiting(db, isWanted))
    if (!line.holderId && test(line.details) && found.push(line) === limit) break;
  return found;
}

/** The lines of one person: the same name, birth date and postcode. */
export function linesOf(db: Db, person: Cardholder): Promise<Waiting[]> {
  const key = identityKey(person);
  return waitingWho(
    db,
    (details) => details.dateOfBirth === person.dateOfBirth && identityKey(details) === key,
  );
}

/** Leaves any that has been begun meanwhile. Gives how many went. */
export async function removeLines(
  transaction: Db,
  lines: Pick<Waiting, 'batchId' | 'position'>[],
): Promise<number> {
  let removed = 0;
  for (const { batchId, position } of lines) {
    const { numDeletedRows } = await transaction
      .deleteFrom('batch_lines')
      .where('batch_id', '=', batchId)
      .where('position', '=', position)
      .where('holder_id', 'is', null)
      .executeTakeFirst();
    removed += Number(numDeletedRows);
  }
  return removed;
}
