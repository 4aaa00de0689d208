// People who are waiting in a batch. They are in no index, so each of these reads through the open batches.
import { setImmediate as breathe } from 'node:timers/promises';
import type { Cardholder } from '../../shared/holder/cardholder';
import { identityKey } from '../../shared/holder/likeness';
import { wordsOf } from '../../shared/holder/search-terms';
import type { Waiting } from '../../shared/ipc/people/types';
import { dropHalfStored } from './half-stored';
import type { Db } from './tables';

const AT_A_TIME = 500;

/** Everyone whose card is not finished, or whose row is still to fix. `holderId` is theirs once they are in the register too. */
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
        .select(['position', 'details', 'holder_id', 'state'])
        .where('batch_id', '=', batchId)
        .where('position', '>', after)
        .orderBy('position')
        .limit(AT_A_TIME)
        .execute();
      if (!rows.length) break;
      for (const { position, details, holder_id, state } of rows)
        if (details)
          yield {
            batchId,
            batchName,
            position,
            details: JSON.parse(details) as Cardholder,
            holderId: holder_id ?? undefined,
            ...(state === 'unfixed' && { isUnfixed: true }),
          };
      after = rows.at(-1)!.position;
      await breathe();
    }
  }
}

/** Those who are only waiting, and pass the test. */
export async function waitingWho(
  db: Db,
  test: (details: Cardholder, isUnfixed?: boolean) => boolean,
  limit = Infinity,
  isWanted?: () => boolean,
): Promise<Waiting[]> {
  const found: Waiting[] = [];
  for await (const line of everyoneWaiting(db, isWanted))
    if (!line.holderId && test(line.details, line.isUnfixed) && found.push(line) === limit) break;
  return found;
}

/** Each question mark stands for a letter that was lost. */
function isSameName(read: string, name: string): boolean {
  const [letters, others] = [[...read.toLowerCase()], [...name.toLowerCase()]];
  return (
    wordsOf(read).join('') === wordsOf(name).join('') ||
    (letters.length === others.length &&
      letters.every((letter, at) => letter === '?' || letter === others[at]))
  );
}

/** For a row that is still to fix: three of the four agree, and the other could not be read. */
function mustBe(read: Cardholder, person: Cardholder): boolean {
  const parts = (['forename', 'surname', 'dateOfBirth', 'postcode'] as const).filter((part) => read[part]);
  return parts.length > 2 && parts.every((part) => isSameName(read[part]!, person[part] ?? ''));
}

/** The lines of one person: the same name, birth date and postcode. */
export function linesOf(db: Db, person: Cardholder): Promise<Waiting[]> {
  const key = identityKey(person);
  return waitingWho(
    db,
    (details, isUnfixed) =>
      (details.dateOfBirth === person.dateOfBirth && identityKey(details) === key) ||
      (Boolean(isUnfixed) && mustBe(details, person)),
  );
}

/** Leaves any that has been begun meanwhile. Gives how many went. */
export async function removeLines(
  transaction: Db,
  lines: Pick<Waiting, 'batchId' | 'position'>[],
): Promise<number> {
  await dropHalfStored(transaction);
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
