import { copyFile } from 'node:fs/promises';
import { sql } from 'kysely';
import { Failure } from '../../shared/errors';
import { removeWhenFree } from '../storage/renames';
import { fileFailure } from '../storage/text-file';
import { openSqlite, requireSoundFile } from './sqlite';
import type { Db } from './tables';

const COPY_TRIES = 3;

/** Does what `requireSoundFile` does, in another process: SQLite's check of one table cannot be taken in turns. */
export type FileCheck = (path: string, key: Uint8Array) => Promise<void>;

/** The shared register as it is at this moment, for as long as `work` takes. No desk waits for it. */
export function withServerSnapshot<T>(db: Db, work: (snapshot: Db) => Promise<T>): Promise<T> {
  return db.transaction().setIsolationLevel('repeatable read').setAccessMode('read only').execute(work);
}

/** This program waits for the copy. No lock is held, since Windows will not copy locked bytes, so others may spoil it. */
function copyWhole(db: Db, path: string, copy: string): Promise<void> {
  return db.connection().execute(async (connection) => {
    const version = async (): Promise<string> =>
      JSON.stringify((await sql`pragma data_version`.execute(connection)).rows);
    for (let tries = 0; tries < COPY_TRIES; tries++) {
      const before = await version();
      await copyFile(path, copy).catch((error) => Promise.reject(fileFailure('copy', path, error)));
      if (before === (await version())) return;
    }
    throw new Failure('busy', 'Another program keeps changing the register. Try again when it has finished.');
  });
}

/** The same for the register in the file at `path`, by way of a copy, whose structure is checked first. */
export async function withFileSnapshot<T>(
  db: Db,
  { path, copy, key, check }: { path: string; copy: string; key: Uint8Array; check?: FileCheck },
  work: (snapshot: Db) => Promise<T>,
): Promise<T> {
  let snapshot: Db | undefined;
  try {
    await copyWhole(db, path, copy);
    await check?.(copy, key);
    snapshot = await openSqlite(copy, key, { mustExist: true });
    if (!check) await requireSoundFile(snapshot);
    return await work(snapshot);
  } catch (error) {
    if (error instanceof Failure) error.message = error.message.replace(copy, path);
    throw error;
  } finally {
    await snapshot?.destroy();
    removeWhenFree(copy);
  }
}
