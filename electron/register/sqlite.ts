import { mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { CompiledQuery, Kysely, sql, SqliteDialect, SqliteDriver, type DatabaseConnection } from 'kysely';
import { toHex } from '../../shared/bytes';
import { Failure, messageOf } from '../../shared/errors';
import { TABLE_NAMES } from './copy';
import { DamagedRegister, explainSqlite } from './damage';
import { migrate, type Migrating } from './migrations';
import { withSoundText } from './sound-text';
import {
  SQLITE_DRIVER,
  SQLITE_DRIVERS,
  type SqliteConnection,
  type SqliteDriverName,
} from './sqlite-drivers';
import type { Db } from './tables';

const BUSY_TIMEOUT_MS = 10_000;

class RegisterDriver extends SqliteDriver {
  constructor(
    private readonly opened: SqliteConnection,
    private readonly path: string,
  ) {
    super({ database: withSoundText(opened.database, opened.survivesBadText) });
  }

  override async acquireConnection(): Promise<DatabaseConnection> {
    const connection = await super.acquireConnection();
    return {
      executeQuery: <Row>(query: CompiledQuery) =>
        connection.executeQuery<Row>(query).catch((error) => Promise.reject(explainSqlite(error, this.path))),
      streamQuery: (...query) => connection.streamQuery(...query),
    };
  }

  /** SQLite has rolled back by itself after a full disk, and a second try would hide why. */
  override async rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    if (this.opened.database.inTransaction) await super.rollbackTransaction(connection);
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
    dialect: Object.assign(new SqliteDialect(opened), {
      createDriver: () => new RegisterDriver(opened, path),
    }),
  });
}

interface Opening extends Migrating {
  driver?: SqliteDriverName;
}

export async function openSqlite(
  path: string,
  key: Uint8Array,
  { driver = SQLITE_DRIVER, ...migrating }: Opening = {},
): Promise<Db> {
  if (migrating.mustExist && !statSync(path, { throwIfNoEntry: false })?.size)
    throw new DamagedRegister(`The register ${path} is missing or empty.`);
  let db: Db | undefined;
  try {
    db = await connect(path, key, driver);
    await migrate(db, 'sqlite', migrating);
    return db;
  } catch (error) {
    await db?.destroy();
    const explained = explainSqlite(error, path);
    throw explained instanceof Failure
      ? explained
      : new Failure('bad-input', `Cannot open the register ${path}: ${messageOf(error)}.`);
  }
}

/** Checks the file's own structure. What its rows hold is checked as they are read. */
export async function requireSoundFile(db: Db): Promise<void> {
  // A table at a time, so that other work gets a turn.
  for (const table of TABLE_NAMES) {
    const { rows } = await sql<{
      verdict: string;
    }>`select integrity_check as verdict from pragma_integrity_check(${table}) limit 1`.execute(db);
    if (rows[0]?.verdict !== 'ok') throw new DamagedRegister('The register is damaged.');
    await breathe();
  }
}
