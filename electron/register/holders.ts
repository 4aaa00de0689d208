import { randomBytes } from 'node:crypto';
import { sql, type Insertable, type SelectQueryBuilder } from 'kysely';
import { addMonths, type IsoDate } from '../../shared/dates';
import { Failure } from '../../shared/errors';
import { withoutCard, type Cardholder } from '../../shared/holder/cardholder';
import { editsBetween, type Edit } from '../../shared/holder/changes';
import { matchesWaiting, parseQuery } from '../../shared/holder/query';
import type {
  HolderRef,
  HolderSummary,
  OthersLike,
  Person,
  Retention,
  Waiting,
} from '../../shared/ipc/people/types';
import type { Scheme } from '../../shared/scheme/scheme';
import type { AuditLog } from './audit-log';
import { dropHalfStored } from './half-stored';
import { othersLike, possibleMatches, search } from './search';
import { indexed, unindexed } from './search-index';
import type { Db, Tables } from './tables';
import { atOnce, guard, inTurn, readNote, writeNote, writing, type Actor, type Step } from './transaction';
import { linesOf, removeLines, waitingWho } from './waiting';

const RETENTION = 'retention months';

export function newId(): string {
  return randomBytes(10).toString('hex');
}

function gone(): Failure {
  return new Failure('conflict', 'This record has been erased.');
}

export async function personOf(db: Db, id: string): Promise<Person> {
  const row = await db.selectFrom('holders').selectAll().where('id', '=', id).executeTakeFirst();
  if (!row) throw gone();
  const details = JSON.parse(row.details) as Cardholder;
  return {
    id,
    revision: row.revision,
    details,
    closed: row.closed ?? undefined,
    closedAt: row.closed_at ?? undefined,
  };
}

function changedSinceOpened(): Failure {
  return new Failure(
    'conflict',
    'Someone else has changed this record since you opened it. Open it again to see their change.',
  );
}

/** Makes the record's next revision, if nobody else has since this one was read. */
export function revised(
  db: Db,
  { id, revision }: HolderRef,
  changes: Partial<Tables['holders']> = {},
): Step[] {
  return [
    guard(
      db,
      sql`exists (select 1 from holders where id = ${id} and revision = ${revision})`,
      changedSinceOpened(),
    ),
    db
      .updateTable('holders')
      .set({ ...changes, revision: revision + 1 })
      .where('id', '=', id),
  ];
}

/** The steps that add a person, or change one and keep the old values. */
export async function holderSaved(
  db: Db,
  audit: AuditLog,
  holder: Cardholder,
  existing: HolderRef | undefined,
  by: Actor,
): Promise<{ id: string; steps: Step[] }> {
  const details = JSON.stringify(withoutCard(holder));
  if (!existing) {
    const row = { id: newId(), details, revision: 1, created_at: by.at, last_card_ends: by.at.slice(0, 10) };
    return { id: row.id, steps: [db.insertInto('holders').values(row), ...indexed(db, row.id, holder)] };
  }
  const { id, revision } = existing;
  const before = await personOf(db, id);
  if (before.revision !== revision) throw changedSinceOpened();
  const edits = editsBetween(before.details, holder);
  const steps = [
    ...revised(db, existing, { details }),
    ...unindexed(db, id, before.details),
    ...indexed(db, id, holder),
    ...(edits.length
      ? [
          db
            .insertInto('holder_edits')
            .values({ holder_id: id, revision: revision + 1, at: by.at, edits: JSON.stringify(edits) }),
          audit.entry(by, { action: 'updated', holderId: id }),
        ]
      : []),
  ];
  return { id, steps };
}

export function photoSaved(db: Db, id: string, photo: string | undefined): Step[] {
  return [
    db.deleteFrom('photos').where('holder_id', '=', id),
    ...(photo ? [db.insertInto('photos').values({ holder_id: id, photo })] : []),
  ];
}

/** Takes a row from another copy of the register, in place of any with its id. */
export async function putHolder(transaction: Db, row: Insertable<Tables['holders']>): Promise<void> {
  const details = JSON.parse(row.details) as Cardholder;
  await removeHolder(transaction, row.id);
  await transaction.insertInto('holders').values(row).execute();
  await inTurn(transaction, indexed(transaction, row.id, details));
}

async function removeHolder(transaction: Db, id: string): Promise<boolean> {
  const row = await transaction
    .selectFrom('holders')
    .select('details')
    .where('id', '=', id)
    .executeTakeFirst();
  if (!row) return false;
  await inTurn(transaction, unindexed(transaction, id, JSON.parse(row.details) as Cardholder));
  await transaction.deleteFrom('holders').where('id', '=', id).execute();
  return true;
}

/**
 * Their cards keep only a number, a UID and dates, so that no number is used again and the hotlist still works.
 * False if there was no such person.
 */
export async function forget(transaction: Db, id: string, at: string): Promise<boolean> {
  const wasThere = await removeHolder(transaction, id);
  await dropHalfStored(transaction);
  await transaction.deleteFrom('batch_lines').where('holder_id', '=', id).execute();
  await transaction.deleteFrom('photos').where('holder_id', '=', id).execute();
  await transaction.deleteFrom('holder_edits').where('holder_id', '=', id).execute();
  const theirs = transaction.updateTable('cards').where('holder_id', '=', id);
  await theirs
    .set({ status: 'cancelled', cancelled_at: at, reason: 'erased' })
    .where('status', 'not in', ['cancelled', 'blanked'])
    .execute();
  await theirs
    .set({
      holder_id: null,
      holder: null,
      image: null,
      pending: null,
      printed: null,
      suspended_at: null,
      sealed_pin_keys: null,
      former_pin_keys: null,
    })
    .execute();
  return wasThere;
}

/** After any change to a person's cards: the retention period runs from the day that the last one ends. */
export function cardsChanged(db: Db, id: string): Step {
  const ends = sql<string>`(select coalesce(max(case when substr(cancelled_at, 1, 10) < expiry then substr(cancelled_at, 1, 10) else expiry end), substr(holders.created_at, 1, 10))
    from cards where holder_id = ${id})`;
  return db.updateTable('holders').set({ last_card_ends: ends }).where('id', '=', id);
}

/** The people in the register. */
export class HolderStore {
  private waitingSearches = 0;

  constructor(
    private readonly db: Db,
    private readonly audit: AuditLog,
  ) {}

  search(text: string, limit: number): Promise<HolderSummary[]> {
    return search(this.db, text, limit);
  }

  othersLike(scheme: Scheme, details: Cardholder, id?: string): Promise<OthersLike> {
    return othersLike(this.db, scheme, details, id);
  }

  possibleMatches(people: Cardholder[], scheme?: Scheme): AsyncGenerator<HolderSummary> {
    return possibleMatches(this.db, people, scheme);
  }

  person(id: string): Promise<Person> {
    return personOf(this.db, id);
  }

  async byId(id: string): Promise<Person & { photo?: string }> {
    const photo = await this.db
      .selectFrom('photos')
      .select('photo')
      .where('holder_id', '=', id)
      .executeTakeFirst();
    return { ...(await personOf(this.db, id)), photo: photo?.photo };
  }

  /** Oldest first. */
  async editsOf(id: string): Promise<{ at: string; edits: Edit[] }[]> {
    const rows = await this.db
      .selectFrom('holder_edits')
      .selectAll()
      .where('holder_id', '=', id)
      .orderBy('revision')
      .execute();
    return rows.map(({ at, edits }) => ({ at, edits: JSON.parse(edits) as Edit[] }));
  }

  /** Makes or changes a record, with no card. Gives its id. */
  async save(
    details: Cardholder,
    existing: HolderRef | undefined,
    by: Actor,
    photo?: string,
  ): Promise<string> {
    const { id, steps } = await holderSaved(this.db, this.audit, details, existing, by);
    const made = existing
      ? []
      : [...photoSaved(this.db, id, photo), this.audit.entry(by, { action: 'created', holderId: id })];
    await atOnce(this.db, [...steps, ...made]);
    await this.audit.settle();
    return id;
  }

  setPhoto(holder: HolderRef, photo: string | undefined, by: Actor): Promise<void> {
    return writing(this.db, async (transaction) => {
      await personOf(transaction, holder.id);
      await inTurn(transaction, [
        ...revised(transaction, holder),
        ...photoSaved(transaction, holder.id, photo),
      ]);
      await this.audit.append(transaction, by, {
        action: 'photo',
        holderId: holder.id,
        detail: photo ? '' : 'removed',
      });
    });
  }

  /** For another copy of the register, which may never have had some of them. */
  async eraseAnyOf(ids: Iterable<string>, by: Actor): Promise<void> {
    for (const id of ids)
      if (await this.db.selectFrom('holders').select('id').where('id', '=', id).executeTakeFirst())
        await this.erase(id, by);
  }

  /** On request, from any batch that they are waiting in as well. */
  async erase(id: string, by: Actor): Promise<void> {
    const lines = await linesOf(this.db, (await personOf(this.db, id)).details);
    await writing(this.db, async (transaction) => {
      if (!(await forget(transaction, id, by.at))) throw gone();
      await removeLines(transaction, lines);
      await this.audit.append(transaction, by, { action: 'erased', holderId: id, detail: 'on request' });
    });
  }

  /** False if they were waiting in no batch. */
  async eraseWaiting(person: Cardholder, by: Actor): Promise<boolean> {
    const lines = await linesOf(this.db, person);
    return writing(this.db, async (transaction) => {
      if (!(await removeLines(transaction, lines))) return false;
      await this.audit.append(transaction, by, { action: 'erased', detail: 'someone waiting in a batch' });
      return true;
    });
  }

  /** It is asked at each keystroke, so a later search cuts an earlier one short. */
  searchWaiting(text: string, limit: number): Promise<Waiting[]> {
    const mine = ++this.waitingSearches;
    const queries = parseQuery(text);
    return waitingWho(
      this.db,
      (details) => queries.some((query) => matchesWaiting(details, query)),
      limit,
      () => mine === this.waitingSearches,
    );
  }

  async retention(today: IsoDate): Promise<Retention> {
    const months = Number(await readNote(this.db, RETENTION)) || undefined;
    if (!months) return { due: 0 };
    const { due } = await this.db
      .selectFrom('holders')
      .select(sql<number>`count(*)`.as('due'))
      .where('last_card_ends', '<', addMonths(today, -months))
      .executeTakeFirstOrThrow();
    return { months, due: Number(due) };
  }

  setRetention(months: number | undefined, by: Actor): Promise<void> {
    return writing(this.db, async (transaction) => {
      await writeNote(transaction, RETENTION, months?.toString());
      await this.audit.append(transaction, by, {
        action: 'administered',
        detail: `retention period: ${months ?? 'no'} months`,
      });
    });
  }

  /** Gives the ids of those who were erased. A line in a batch is a new application, and stays. */
  async eraseDue(today: IsoDate, by: Actor): Promise<string[]> {
    const { months } = await this.retention(today);
    if (!months) return [];
    const due = (db: Db): SelectQueryBuilder<Tables, 'holders', { id: string }> =>
      db.selectFrom('holders').select('id').where('last_card_ends', '<', addMonths(today, -months));
    const erased: string[] = [];
    for (const { id } of await due(this.db).execute())
      await writing(this.db, async (transaction) => {
        // Another desk may have given them a new card since they were found to be due.
        if (!(await due(transaction).where('id', '=', id).executeTakeFirst())) return;
        await forget(transaction, id, by.at);
        await this.audit.append(transaction, by, {
          action: 'erased',
          holderId: id,
          detail: 'retention period over',
        });
        erased.push(id);
      });
    return erased;
  }
}
