import { sql } from 'kysely';
import type { Db, Tables } from './tables';

export type TableName = Exclude<keyof Tables, 'register_version'>;

export interface Batch {
  table: TableName;
  rows: Record<string, unknown>[];
}

/** Each table's key. Schemes come before the tables that refer to them. */
const KEYS: Record<TableName, string[]> = {
  notes: ['name'],
  schemes: ['digest'],
  published_schemes: ['scheme_id', 'version'],
  desks: ['id'],
  number_counters: ['number_range'],
  spent_numbers: ['card_number'],
  holders: ['id'],
  holder_edits: ['holder_id', 'revision'],
  search_terms: ['term', 'holder_id'],
  photos: ['holder_id'],
  cards: ['id'],
  batches: ['id'],
  batch_lines: ['batch_id', 'position'],
  audit: ['seq'],
};

/** Photos and schemes are large, and the rest small. */
const batchSize = (table: TableName): number => (table === 'photos' || table === 'schemes' ? 20 : 500);

/** Every row, a batch at a time, so that memory does not grow with the register. Call it inside a transaction. */
export async function* everyRow(db: Db, tables = TABLE_NAMES): AsyncGenerator<Batch> {
  for (const table of tables) {
    const key = sql.join(KEYS[table].map((column) => sql.ref(column)));
    for (let after = sql`1 = 1`; ;) {
      const { rows } = await sql<
        Record<string, unknown>
      >`select * from ${sql.table(table)} where ${after} order by ${key} limit ${batchSize(table)}`.execute(
        db,
      );
      if (!rows.length) break;
      yield { table, rows };
      after = sql`(${key}) > (${sql.join(KEYS[table].map((column) => rows.at(-1)![column]))})`;
    }
  }
}

export async function insertBatch(db: Db, { table, rows }: Batch): Promise<void> {
  await db
    .insertInto(table)
    .values(rows as never)
    .execute();
}

export async function countRows(db: Db, table: TableName): Promise<number> {
  return Number(
    (await sql<{ count: number }>`select count(*) as count from ${sql.table(table)}`.execute(db)).rows[0]!
      .count,
  );
}

export const TABLE_NAMES = Object.keys(KEYS) as TableName[];
