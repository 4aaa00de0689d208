import { randomBytes } from 'node:crypto';
import { sql } from 'kysely';
import { addMonths, type IsoDate } from '../../shared/dates';
import { Failure } from '../../shared/errors';
import type { Cardholder } from '../../shared/holder/cardholder';
import { termsOf } from '../../shared/holder/search-terms';
import type { HolderRecord, HolderRef, HolderSummary, Retention } from '../../shared/ipc/people/types';
import type { AuditLog } from './audit-log';
import { likelyDuplicates, possibleMatches, search } from './search';
import type { Db } from './tables';
import { readNote, writeNote, writing, type Actor } from './transaction';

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
  const terms = termsOf(holder).map((term) => ({ term, holder_id: id }));
  if (terms.length) await transaction.insertInto('search_terms').values(terms).execute();
  return id;
}

/** After any change to a person's cards: the retention period runs from the day that the last one ends. */
export async function noteCardsChanged(transaction: Db, id: string): Promise<void> {
  const cards = await transaction
    .selectFrom('cards')
    .select(['expiry', 'cancelled_at'])
    .where('holder_id', '=', id)
    .execute();
  const ends = cards.map(
    ({ expiry, cancelled_at }) => [expiry, cancelled_at?.slice(0, 10) ?? expiry].sort()[0]!,
  );
  await transaction
    .updateTable('holders')
    .set({ last_card_ends: ends.sort().at(-1) })
    .where('id', '=', id)
    .execute();
}

/** The people in the register. */
export class HolderStore {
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

  /** Their cards keep only a number, a UID and dates, so that no number is used again and the hotlist still works. */
  erase(id: string, by: Actor, dueBefore?: IsoDate): Promise<void> {
    return writing(this.db, async (transaction) => {
      const { details } = await detailsOf(transaction, id);
      const deleted = await transaction
        .deleteFrom('holders')
        .where('id', '=', id)
        .where('last_card_ends', '<', dueBefore ?? '99999')
        .executeTakeFirst();
      // Another desk has given them a new card since they were found to be due.
      if (!deleted.numDeletedRows) return;
      await unindex(transaction, id, details);
      await transaction.deleteFrom('batch_lines').where('holder_id', '=', id).execute();
      await transaction.deleteFrom('photos').where('holder_id', '=', id).execute();
      const theirs = transaction.updateTable('cards').where('holder_id', '=', id);
      await theirs
        .set({ status: 'cancelled', cancelled_at: by.at, reason: 'erased' })
        .where('status', 'not in', ['cancelled', 'blanked'])
        .execute();
      await theirs
        .set({ holder_id: null, holder: null, image: null, sealed_pin_keys: null, former_pin_keys: null })
        .execute();
      await this.audit.append(transaction, by, {
        action: 'erased',
        holderId: id,
        detail: dueBefore ? 'retention period over' : 'on request',
      });
    });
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

  async eraseDue(today: IsoDate, by: Actor): Promise<void> {
    const { months } = await this.retention(today);
    if (!months) return;
    const before = addMonths(today, -months);
    for (const { id } of await this.db
      .selectFrom('holders')
      .select('id')
      .where('last_card_ends', '<', before)
      .execute())
      await this.erase(id, by, before);
  }
}
