import { sql } from 'kysely';
import { Failure } from '../../shared/errors';
import type { Db } from './tables';

/** The register's version is the number of these that have run. Never edit one that has been released. */
const MIGRATIONS: ((db: Db) => Promise<void>)[] = [
  async function cards(db) {
    await sql`create table schemes (digest text primary key, definition text not null)`.execute(db);
    await sql`create table number_counters (number_range text primary key, last_given text not null)`.execute(
      db,
    );
    await sql`create table cards (
      id text primary key,
      card_number text not null unique,
      uid text not null,
      chip text not null,
      status text not null,
      scheme_digest text not null references schemes (digest),
      key_version integer not null,
      holder text not null,
      image text not null,
      sealed_pin_keys text,
      begun_at text not null,
      issued_at text
    )`.execute(db);
    await sql`create unique index cards_by_uid on cards (uid) where status <> 'blanked'`.execute(db);
    await sql`create index cards_by_status on cards (status, begun_at)`.execute(db);
  },

  async function publishing(db) {
    await sql`create table published_schemes (
      scheme_id text not null,
      version integer not null,
      scheme_digest text not null references schemes (digest),
      published_at text not null,
      primary key (scheme_id, version)
    )`.execute(db);
    await sql`create table notes (name text primary key, value text not null)`.execute(db);
    await sql`create index cards_by_scheme on cards (scheme_digest)`.execute(db);
  },
];

export const REGISTER_VERSION = MIGRATIONS.length;

/** All in one transaction, so that a program killed half way leaves the older version whole. */
export async function migrate(db: Db): Promise<void> {
  await db.transaction().execute(async (transaction) => {
    await sql`create table if not exists register_version (version integer not null)`.execute(transaction);
    const { version = 0 } =
      (await transaction.selectFrom('register_version').selectAll().executeTakeFirst()) ?? {};
    if (version > REGISTER_VERSION) {
      throw new Failure(
        'bad-input',
        'The register was saved by a newer Cardwright. Update Cardwright to open it.',
      );
    }
    if (version === REGISTER_VERSION) return;
    for (const migration of MIGRATIONS.slice(version)) await migration(transaction);
    await transaction.deleteFrom('register_version').execute();
    await transaction.insertInto('register_version').values({ version: REGISTER_VERSION }).execute();
  });
}
