import { randomBytes } from 'node:crypto';
import { sql, type SelectQueryBuilder } from 'kysely';
import { addMonths, type IsoDate } from '../../shared/dates';
import { Failure } from '../../shared/errors';
import type { Cardholder } from '../../shared/holder/cardholder';
import { matches, parseQuery, termsOf } from '../../shared/holder/search-terms';
import type {
  HolderRecord,
  HolderRef,
  HolderSummary,
  Retention,
  Waiting,
} from '../../shared/ipc/people/types';
import type { AuditLog } from './audit-log';
import { likelyDuplicates, possibleMatches, search } from './search';
import type { Db, Tables } from './tables';
import { guard, inTurn, readNote, writeNote, writing, type Actor, type Step } from './transaction';
import { linesOf, removeLines, waitingWho } from './waiting';

const RETENTION = 'retention months';

export function newId(): string {
  return randomBytes(10).toString('hex');
}

function gone(): Failure {
  return new Failure('conflict', 'This record has been erased.');
}

async function detailsOf(db: Db, id: string): Promise<{ revision: number; details: Cardholder }> {
  const row = await db
    .selectFrom('holders')
    .select(['revision', 'details'])
    .where('id', '=', id)
    .executeTakeFirst();
  if (!row) throw gone();
  return { revision: row.revision, details: JSON.parse(row.details) as Cardholder };
}

function indexed(db: Db, id: string, details: Cardholder): Step[] {
  const terms = termsOf(details).map((term) => ({ term, holder_id: id }));
  return terms.length ? [db.insertInto('search_terms').values(terms)] : [];
}

function unindexed(db: Db, id: string, details: Cardholder): Step[] {
  const terms = termsOf(details);
  return terms.length
    ? [db.deleteFrom('search_terms').where('term', 'in', terms).where('holder_id', '=', id)]
    : [];
}

/** The steps that add a person, or change one if nobody else has since `existing` was read. */
export async function holderSaved(
  db: Db,
  holder: Cardholder,
  existing: HolderRef | undefined,
  at: string,
): Promise<{ id: string; steps: Step[] }> {
  // The number and the expiry belong to a card, and a person may have several.
  const details = JSON.stringify({ ...holder, cardNumber: undefined, expiry: undefined });
  if (!existing) {
    const row = { id: newId(), details, revision: 1, created_at: at, last_card_ends: '9999-12-31' };
    return { id: row.id, steps: [db.insertInto('holders').values(row), ...indexed(db, row.id, holder)] };
  }
  const { id, revision } = existing;
  const changed = new Failure(
    'conflict',
    'Someone else has changed this record since you opened it. Open it again to see their change.',
  );
  const before = await detailsOf(db, id);
  if (before.revision !== revision) throw changed;
  const steps = [
    guard(db, sql`exists (select 1 from holders where id = ${id} and revision = ${revision})`, changed),
    ...unindexed(db, id, before.details),
    db
      .updateTable('holders')
      .set({ details, revision: revision + 1 })
      .where('id', '=', id),
    ...indexed(db, id, holder),
  ];
  return { id, steps };
}

/** Takes a row from another copy of the register, in place of any with its id. */
export async function putHolder(transaction: Db, row: Tables['holders']): Promise<void> {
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
  await transaction.deleteFrom('batch_lines').where('holder_id', '=', id).execute();
  await transaction.deleteFrom('photos').where('holder_id', '=', id).execute();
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
      sealed_pin_keys: null,
      former_pin_keys: null,
    })
    .execute();
  return wasThere;
}

/** After any change to a person's cards: the retention period runs from the day that the last one ends. */
export function cardsChanged(db: Db, id: string): Step {
  const ends = sql<string>`(select max(case when substr(cancelled_at, 1, 10) < expiry then substr(cancelled_at, 1, 10) else expiry end)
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

  likelyDuplicates(details: Cardholder): Promise<HolderSummary[]> {
    return likelyDuplicates(this.db, details);
  }

  possibleMatches(people: Cardholder[]): ReturnType<typeof possibleMatches> {
    return possibleMatches(this.db, people);
  }

  async byId(id: string): Promise<Omit<HolderRecord, 'cards' | 'history'>> {
    const photo = await this.db
      .selectFrom('photos')
      .select('photo')
      .where('holder_id', '=', id)
      .executeTakeFirst();
    return { id, ...(await detailsOf(this.db, id)), photo: photo?.photo };
  }

  setPhoto(holder: HolderRef, photo: string | undefined, by: Actor): Promise<void> {
    return writing(this.db, async (transaction) => {
      const { details } = await detailsOf(transaction, holder.id);
      await inTurn(transaction, (await holderSaved(transaction, details, holder, by.at)).steps);
      await transaction.deleteFrom('photos').where('holder_id', '=', holder.id).execute();
      if (photo) await transaction.insertInto('photos').values({ holder_id: holder.id, photo }).execute();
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
    const lines = await linesOf(this.db, (await detailsOf(this.db, id)).details);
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
    const query = parseQuery(text);
    const { words, dateOfBirth, postcode, cardNumber } = query;
    const isByDetails = Boolean(words.length || dateOfBirth || postcode);
    return waitingWho(
      this.db,
      (details) =>
        isByDetails
          ? matches(details, query)
          : Boolean(cardNumber && details.cardNumber?.startsWith(cardNumber)),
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
