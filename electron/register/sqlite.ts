import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import {
  CompiledQuery,
  Kysely,
  SqliteDialect,
  SqliteDriver,
  type DatabaseConnection,
  type SqliteDatabase,
} from 'kysely';
import Database from 'libsql';
import { toHex } from '../../shared/bytes';
import { Failure, messageOf } from '../../shared/errors';
import { migrate } from './migrations';
import type { Db } from './tables';

const BUSY_TIMEOUT_MS = 10_000;

export class DamagedRegister extends Failure {}

/** Takes the write lock at once: a transaction that reads first fails, rather than waits, if another program writes. */
class ImmediateDriver extends SqliteDriver {
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw('begin immediate'));
  }
}

function connect(path: string, key: Uint8Array): Db {
  mkdirSync(dirname(path), { recursive: true });
  const connection = new Database(path, { encryptionKey: toHex(key) } as Database.Options);
  // FULL: the wanted image must be on the disk before the card is touched.
  connection.exec(
    `pragma busy_timeout = ${BUSY_TIMEOUT_MS}; pragma synchronous = FULL; pragma foreign_keys = ON; pragma secure_delete = ON`,
  );
  const config = { database: connection as unknown as SqliteDatabase };
  return new Kysely({
    dialect: Object.assign(new SqliteDialect(config), { createDriver: () => new ImmediateDriver(config) }),
  });
}

/** `version` holds the tables at an older shape, to take a backup's rows. */
export async function openSqlite(path: string, key: Uint8Array, version?: number): Promise<Db> {
  let db: Db | undefined;
  try {
    db = connect(path, key);
    await migrate(db, 'sqlite', version);
    return db;
  } catch (error) {
    await db?.destroy();
    if (error instanceof Failure) throw error;
    const cannotOpen = `Cannot open the register ${path}`;
    if (/not a database|malformed/.test(messageOf(error)))
      throw new DamagedRegister('bad-input', `${cannotOpen}: it is damaged, or belongs with other keys.`);
    throw new Failure('bad-input', `${cannotOpen}: ${messageOf(error)}.`);
  }
}
