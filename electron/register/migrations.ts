import { sql } from 'kysely';
import { Failure } from '../../shared/errors';
import { DamagedRegister } from './damage';
import { indexEveryoneAgain } from './search-index';
import type { Db } from './tables';

export type Engine = 'sqlite' | 'postgres';

/** The register's version is the number of these that have run. Never edit one that has been released. */
const MIGRATIONS: ((engine: Engine) => string[])[] = [
  (engine) => [
    'create table notes (name text primary key, value text not null)',
    'create table schemes (digest text primary key, definition text not null)',
    `create table published_schemes (
      scheme_id text not null, version integer not null, scheme_digest text not null references schemes (digest),
      published_at text not null, primary key (scheme_id, version))`,
    'create table number_counters (number_range text primary key, last_given text not null)',
    'create table spent_numbers (card_number text primary key)',
    `create table holders (
      id text primary key, details text not null, revision integer not null, created_at text not null, last_card_ends text not null)`,
    'create index holders_by_end on holders (last_card_ends)',
    // Searching reads runs of terms, so they must sort byte by byte.
    engine === 'sqlite'
      ? 'create table search_terms (term text not null, holder_id text not null, primary key (term, holder_id)) without rowid'
      : 'create table search_terms (term text collate "C" not null, holder_id text collate "C" not null, primary key (term, holder_id))',
    'create table photos (holder_id text primary key, photo text not null)',
    `create table cards (
      id text primary key, holder_id text, card_number text not null unique, expiry text not null, uid text not null,
      chip text not null, status text not null, scheme_digest text not null references schemes (digest),
      key_version integer not null, holder text, image text, sealed_pin_keys text, former_pin_keys text,
      lost_bytes integer not null, replacing text, begun_at text not null, issued_at text, cancelled_at text, reason text)`,
    'create index cards_by_uid on cards (uid)',
    'create index cards_by_holder on cards (holder_id)',
    'create index cards_by_status on cards (status, begun_at)',
    'create index cards_by_expiry on cards (status, expiry)',
    'create index cards_by_scheme on cards (scheme_digest)',
    'create index cards_cancelled on cards (cancelled_at) where cancelled_at is not null',
    `create table audit (
      seq integer primary key, at text not null, desk text not null, operator text not null, action text not null,
      detail text not null, holder_id text, card_id text, hash text not null)`,
    'create index audit_by_holder on audit (holder_id)',
    'create index audit_by_time on audit (at)',
  ],
  () => [
    `create table batches (
      id text primary key, name text not null, scheme_digest text not null references schemes (digest), created_at text not null)`,
    `create table batch_lines (
      batch_id text not null, position integer not null, state text not null, details text, holder_id text, card_id text,
      card_order integer, sealed_pin text, note text, primary key (batch_id, position))`,
    'create index batch_lines_by_state on batch_lines (batch_id, state, position)',
    'create index batch_lines_in_order on batch_lines (batch_id, card_order)',
    'create index batch_lines_by_card on batch_lines (card_id) where card_id is not null',
    'create index batch_lines_by_holder on batch_lines (holder_id) where holder_id is not null',
  ],
  () => [
    `create table desks (
      id text primary key, name text not null, invitation text not null, expires_at text not null, credential text,
      joined_at text, revoked_at text, is_marked integer not null, last_release text, last_seen_at text)`,
    'alter table cards add column pending text',
    'alter table cards add column pin_version integer',
    'create index cards_by_key on cards (status, key_version, pin_version, expiry)',
    'alter table cards add column suspended_at text',
    'alter table cards add column printed text',
    'create index cards_suspended on cards (suspended_at) where suspended_at is not null',
    'create index cards_by_ending on cards (substr(card_number, length(card_number) - 3))',
    'alter table holders add column closed text',
    'alter table holders add column closed_at text',
    'alter table holders add column closed_by text',
    'create index holders_by_list on holders (closed_by) where closed_by is not null',
    `update holders set closed = 'ineligible' where id in (
      select holder_id from cards as ended where cancelled_at is not null and reason = 'ineligible' and not exists (
        select 1 from cards where holder_id = ended.holder_id and (begun_at > ended.begun_at or cancelled_at is null)))`,
    `create table holder_edits (
      holder_id text not null, revision integer not null, at text not null, edits text not null, primary key (holder_id, revision))`,
    'alter table cards add column service_version integer',
    'create index cards_by_service_key on cards (service_version) where service_version is not null',
    'alter table batch_lines add column unfixed text',
  ],
];

export const REGISTER_VERSION = MIGRATIONS.length;

/** The last version in which what people are indexed under changed. */
const TERMS_VERSION = 3;

/** Any number will do, so long as every desk uses it. */
const MIGRATION_LOCK = 0x4c415353;

async function holdsAnything(db: Db): Promise<boolean> {
  const { rows } =
    await sql`select 1 as found where exists (select 1 from audit) or exists (select 1 from schemes)`.execute(
      db,
    );
  return rows.length > 0;
}

export interface Migrating {
  /** Holds the tables at an older shape, to take a backup's rows. */
  version?: number;
  /** Refuses to begin a new register where there should be one. */
  mustExist?: boolean;
}

/** All in one transaction, so that a program killed half way leaves the older version whole. */
export async function migrate(
  db: Db,
  engine: Engine,
  { version: target = REGISTER_VERSION, mustExist }: Migrating = {},
): Promise<void> {
  await db.transaction().execute(async (transaction) => {
    if (engine === 'postgres')
      await sql`select pg_advisory_xact_lock(${sql.lit(MIGRATION_LOCK)})`.execute(transaction);
    await sql`create table if not exists register_version (version integer not null)`.execute(transaction);
    const { version = 0 } =
      (await transaction.selectFrom('register_version').selectAll().executeTakeFirst()) ?? {};
    if (Math.max(version, target) > REGISTER_VERSION) {
      throw new Failure(
        'bad-input',
        'The register was saved by a newer Cardwright. Update Cardwright to open it.',
      );
    }
    if (mustExist && !(version && (await holdsAnything(transaction))))
      throw new DamagedRegister(
        `The ${engine === 'sqlite' ? 'register' : 'shared register’s database'} has been emptied.`,
      );
    if (version === target) return;
    for (const statement of MIGRATIONS.slice(version, target).flatMap((migration) => migration(engine)))
      await sql.raw(statement).execute(transaction);
    if (version < TERMS_VERSION && target >= TERMS_VERSION) await indexEveryoneAgain(transaction, engine);
    await transaction.deleteFrom('register_version').execute();
    await transaction.insertInto('register_version').values({ version: target }).execute();
  });
}
