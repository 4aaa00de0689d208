// The register's cipher does not authenticate, so a flipped bit shows only as sixteen bytes of noise. In text, libsql
// aborts the process on it, and the other driver passes it on as U+FFFD.
import type { SqliteDatabase } from 'kysely';

type Row = Record<string, unknown>;
type Statement = ReturnType<SqliteDatabase['prepare']> & { columns(): { name: string }[] };

const STRICT_UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Fetches text as bytes, and fails on any that is not UTF-8. The register holds no bytes of its own. */
function selectStrictly(
  database: SqliteDatabase,
  sql: string,
  statement: Statement,
  parameters: readonly unknown[],
): Row[] {
  const names = statement.columns().map(({ name }) => name);
  const columns = names.map((_, at) => `c${at}`);
  const asBytes = columns.map(
    (column) => `iif(typeof(${column}) = 'text', cast(${column} as blob), ${column}) as ${column}`,
  );
  const rows = database
    .prepare(`with asked (${columns.join()}) as (${sql}) select ${asBytes.join()} from asked`)
    .all(parameters) as Row[];
  return rows.map((row) => {
    const decoded: Row = {};
    for (const [at, name] of names.entries()) {
      const value = row[columns[at]!];
      decoded[name] = value && typeof value === 'object' ? STRICT_UTF8.decode(value as ArrayBuffer) : value;
    }
    return decoded;
  });
}

function looksGarbled(row: Row): boolean {
  return Object.values(row).some((value) =>
    typeof value === 'string' ? value.includes('\uFFFD') : value instanceof Uint8Array,
  );
}

/** The same database, whose queries fail on damaged text. A driver that survives it is asked twice only when in doubt. */
export function withSoundText(database: SqliteDatabase, survivesBadText: boolean): SqliteDatabase {
  return {
    get inTransaction() {
      return database.inTransaction;
    },
    close: () => database.close(),
    prepare(sql) {
      const statement = database.prepare(sql) as Statement;
      if (!/^(select|with) /.test(sql)) return statement;
      return {
        reader: true,
        run: (parameters) => statement.run(parameters),
        iterate: (parameters) => statement.iterate(parameters),
        all(parameters) {
          const rows = survivesBadText ? (statement.all(parameters) as Row[]) : undefined;
          return rows && !rows.some(looksGarbled)
            ? rows
            : selectStrictly(database, sql, statement, parameters);
        },
      };
    },
  };
}
