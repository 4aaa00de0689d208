import { createHmac } from 'node:crypto';
import { Failure } from '../../shared/errors';
import { countRows, everyRow, insertBatch, TABLE_NAMES } from './copy';
import type { Db } from './tables';
import { readNote, writeNote, writing } from './transaction';

const KEY_CHECK = 'key check';

async function holdsAllCardsOf(shared: Db, own: Db): Promise<boolean> {
  for await (const { rows } of everyRow(own, ['cards'])) {
    const theirs = await shared
      .selectFrom('cards')
      .select('id')
      .where(
        'id',
        'in',
        rows.map(({ id }) => id as string),
      )
      .execute();
    if (theirs.length < rows.length) return false;
  }
  return true;
}

/** Fills an empty shared register from this desk's, whole or not at all, or joins one that is in use. */
export function moveOrJoin(own: Db, shared: Db, registerKey: Uint8Array): Promise<'moved' | 'joined'> {
  const keyCheck = createHmac('sha256', registerKey).update(KEY_CHECK).digest('hex');
  return writing(shared, async (target) => {
    const theirCheck = await readNote(target, KEY_CHECK);
    if (theirCheck && theirCheck !== keyCheck) {
      throw new Failure(
        'bad-input',
        'That register belongs with other keys. A desk that joins it must be set up from its sealed key file.',
      );
    }
    if (theirCheck) {
      if (own === shared || (await holdsAllCardsOf(target, own))) return 'joined';
      throw new Failure(
        'bad-input',
        'That register is in use, and this desk has cards that it lacks. Two registers cannot be merged.',
      );
    }
    await writing(own, async (source) => {
      for await (const batch of everyRow(source)) await insertBatch(target, batch);
      for (const table of TABLE_NAMES) {
        if ((await countRows(source, table)) !== (await countRows(target, table)))
          throw new Failure('bad-input', 'That database is not empty.');
      }
    });
    await writeNote(target, KEY_CHECK, keyCheck);
    return 'moved';
  });
}
