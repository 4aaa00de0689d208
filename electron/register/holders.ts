import { randomBytes } from 'node:crypto';
import { sql, type SelectQueryBuilder } from 'kysely';
import { addMonths, localDate, type IsoDate } from '../../shared/dates';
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
import { readNote, writeNote, writing, type Actor } from './transaction';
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

async function index(transaction: Db, id: string, holder: Cardholder): Promise<void> {
  const terms = termsOf(holder).map((term) => ({ term, holder_id: id }));
  if (terms.length) await transaction.insertInto('search_terms').values(terms).execute();
}

async function unindex(transaction: Db, id: string, details: Cardholder): Promise<void> {
  const terms = termsOf(details);
  if (terms.length)
    await transaction
      .deleteFrom('search_terms')
      .where('term', 'in', terms)
      .where('holder_id', '=', id)
      .execute();
}

/** Adds a person, or changes one if nobody else has since `existing` was read. Gives their id. */
export async function saveHolder(
  transaction: Db,
  holder: Cardholder,
  existing: HolderRef | undefined,
  at: string,
): Promise<string> {
  // The number and the expiry belong to a card, and a person may have several.
  const details = JSON.stringify({ ...holder, cardNumber: undefined, expiry: undefined });
  const id = existing?.id ?? newId();
  if (existing) {
    const before = await detailsOf(transaction, id);
    if (before.revision !== existing.revision) {
      throw new Failure(
        'conflict',
        'Someone else has changed this record since you opened it. Open it again to see their change.',
      );
    }
    await unindex(transaction, id, before.details);
    await transaction
      .updateTable('holders')
      .set({ details, revision: before.revision + 1 })
      .where('id', '=', id)
      .execute();
  } else
    await transaction
      .insertInto('holders')
      .values({ id, details, revision: 1, created_at: at, last_card_ends: '9999-12-31' })
      .execute();
  await index(transaction, id, holder);
  return id;
}

/** Takes a row from another copy of the register, in place of any with its id. */
export async function putHolder(transaction: Db, row: Tables['holders']): Promise<void> {
  const details = JSON.parse(row.details) as Cardholder;
  await removeHolder(transaction, row.id);
  await transaction.insertInto('holders').values(row).execute();
  await index(transaction, row.id, details);
}

async function removeHolder(transaction: Db, id: string): Promise<boolean> {
  const row = await transaction
    .selectFrom('holders')
    .select('details')
    .where('id', '=', id)
    .executeTakeFirst();
  if (!row) return false;
  await unindex(transaction, id, JSON.parse(row.details) as Cardholder);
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
    .set({ holder_id: null, holder: null, image: null, sealed_pin_keys: null, former_pin_keys: null })
    .execute();
  return wasThere;
}

/** After any change to a person's cards: the retention period runs from the day that the last one ends. */
export async function noteCardsChanged(transaction: Db, id: string): Promise<void> {
  const cards = await transaction
    .selectFrom('cards')
    .select(['expiry', 'cancelled_at'])
    .where('holder_id', '=', id)
    .execute();
  const ends = cards.map(
    ({ expiry, cancelled_at }) =>
      [expiry, cancelled_at ? localDate(new Date(cancelled_at)) : expiry].sort()[0]!,
  );
  await transaction
    .updateTable('holders')
    .set({ last_card_ends: ends.sort().at(-1) })
    .where('id', '=', id)
    .execute();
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
      await saveHolder(transaction, (await detailsOf(transaction, holder.id)).details, holder, by.at);
      await transaction.deleteFrom('photos').where('holder_id', '=', holder.id).execute();
      if (photo) await transaction.insertInto('photos').values({ holder_id: holder.id, photo }).execute();
      await this.audit.append(transaction, by, {
        action: 'photo',
        holderId: holder.id,
        detail: photo ? '' : 'removed',
      });
    });
  }

  async has(id: string): Promise<boolean> {
    return Boolean(await this.db.selectFrom('holders').select('id').where('id', '=', id).executeTakeFirst());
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
