import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { SqliteDatabase } from 'kysely';

/** All that the register asks of a driver. Both keep the same file: AES-256-CBC, under the same text as a key. */
export interface SqliteConnection {
  database: SqliteDatabase & { exec(statements: string): unknown };
  survivesBadText: boolean;
  /** Afterwards the file can be moved or removed. */
  close(): Promise<void>;
}

/** Without a key, for a database in memory. */
export type OpenConnection = (path: string, key: string | undefined) => Promise<SqliteConnection>;

const openBetterSqlite: OpenConnection = async (path, key) => {
  const { default: Database } = await import('better-sqlite3-multiple-ciphers');
  const database = new Database(path);
  try {
    if (key) database.exec(`pragma cipher = 'aes256cbc'; pragma key = '${key}'`);
  } catch (error) {
    database.close();
    throw error;
  }
  return { database, survivesBadText: true, close: async () => void database.close() };
};

/** libsql closes a connection twice when it is the last thing to hold it, which crashes on Windows. */
const keptFromCollection = new Set<object>();
/** Native finalisers run on a later turn of the event loop. */
const FINALISERS_MS = 20;
const MANY_PARAMETERS = 200;
const LONG_STATEMENTS_KEPT = 4;

const openLibsql: OpenConnection = async (path, encryptionKey) => {
  const { default: Database } = await import('libsql');
  const database = new Database(path, { encryptionKey } as object);
  keptFromCollection.add(database);
  // A statement's memory is freed only when it is collected, and an import asks for the same long one hundreds of times.
  const [prepare, long] = [
    database.prepare.bind(database),
    new Map<string, ReturnType<typeof database.prepare>>(),
  ];
  database.prepare = ((sql: string) => {
    if (sql.split('?', MANY_PARAMETERS).length < MANY_PARAMETERS) return prepare(sql);
    if (!long.has(sql) && long.size === LONG_STATEMENTS_KEPT) long.clear();
    return long.get(sql) ?? long.set(sql, prepare(sql)).get(sql);
  }) as typeof database.prepare;
  return {
    database: database as unknown as SqliteConnection['database'],
    survivesBadText: false,
    async close() {
      long.clear();
      try {
        database.prepare('select 1');
      } catch {
        // A damaged file must still be closed.
      }
      database.close();
      keptFromCollection.delete(database);
      if (!encryptionKey) return;
      // It holds the file until each statement has been collected, and Windows will not move an open file.
      setFlagsFromString('--expose-gc');
      (runInNewContext('gc') as () => void)();
      await sleep(FINALISERS_MS);
    },
  };
};

export const SQLITE_DRIVERS = { 'better-sqlite3-multiple-ciphers': openBetterSqlite, libsql: openLibsql };
export type SqliteDriverName = keyof typeof SQLITE_DRIVERS;

/** The better driver needs Node-API 10, from Node 22.14. On anything older it does not fail to load, but crashes. */
export const SQLITE_DRIVER: SqliteDriverName =
  Number(process.versions.napi) >= 10 ? 'better-sqlite3-multiple-ciphers' : 'libsql';
