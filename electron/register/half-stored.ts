// A long batch is stored in several transactions. Until the last, a note is all that leads to its lines.
import type { Db } from './tables';
import { readNote, writeNote } from './transaction';

const STORING = 'batch being stored';

/** No search finds such lines, so every erasure clears them, and their import then says to try again. */
export async function dropHalfStored(transaction: Db): Promise<void> {
  const id = await readNote(transaction, STORING);
  if (!id) return;
  await transaction
    .deleteFrom('batch_lines')
    .where('batch_id', '=', id)
    .where('batch_id', 'not in', transaction.selectFrom('batches').select('id'))
    .execute();
  await endStoring(transaction);
}

export async function beginStoring(transaction: Db, id: string): Promise<void> {
  await dropHalfStored(transaction);
  await writeNote(transaction, STORING, id);
}

export async function isStoring(transaction: Db, id: string): Promise<boolean> {
  return (await readNote(transaction, STORING)) === id;
}

export function endStoring(transaction: Db): Promise<void> {
  return writeNote(transaction, STORING, undefined);
}
