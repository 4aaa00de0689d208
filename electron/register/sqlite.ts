import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { CompiledQuery, Kysely, SqliteDialect, SqliteDriver, type DatabaseConnection } from 'kysely';
import { toHex } from '../../shared/bytes';
import { Failure, messageOf } from '../../shared/errors';
import { migrate } from './migrations';
import {
  SQLITE_DRIVER,
  SQLITE_DRIVERS,
  type SqliteConnection,
  type SqliteDriverName,
} from './sqlite-drivers';
import type { Db } from './tables';

const BUSY_TIMEOUT_MS = 10_000;

export class DamagedRegister extends Failure {}

class RegisterDriver extends SqliteDriver {
  constructor(private readonly opened: SqliteConnection) {
    super({ database: opened.database });
  }

  /** Takes the write lock at once: a transaction that reads first fails, rather than waits, if another program writes. */
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw('begin immediate'));
  }

  override destroy(): Promise<void> {
    return this.opened.close();
  }
}

async function connect(path: string, key: Uint8Array, driver: SqliteDriverName): Promise<Db> {
  mkdirSync(dirname(path), { recursive: true });
  const opened = await SQLITE_DRIVERS[driver](path, path === ':memory:' ? undefined : toHex(key));
  try {
    // FULL: the wanted image must be on the disk before the card is touched.
    opened.database.exec(
      `pragma busy_timeout = ${BUSY_TIMEOUT_MS}; pragma synchronous = FULL; pragma foreign_keys = ON; pragma secure_delete = ON`,
    );
  } catch (error) {
    await opened.close();
    throw error;
  }
  return new Kysely({
    dialect: Object.assign(new SqliteDialect(opened), { createDriver: () => new RegisterDriver(opened) }),
  });
}

/** `version` holds the tables at an older shape, to take a backup's rows. */
export async function openSqlite(
  path: string,
  key: Uint8Array,
  { version, driver = SQLITE_DRIVER }: { version?: number; driver?: SqliteDriverName } = {},
): Promise<Db> {
  let db: Db | undefined;
  try {
    db = await connect(path, key, driver);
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
