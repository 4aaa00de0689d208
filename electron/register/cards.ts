import { sql, type SelectQueryBuilder } from 'kysely';
import type { Hex } from '../../shared/bytes';
import type { IsoDate } from '../../shared/dates';
import { Failure } from '../../shared/errors';
import type { CardStatus, HotlistEntry, Reason } from '../../shared/ipc/cards/types';
import type { HolderRef } from '../../shared/ipc/people/types';
import type { NumberRange } from '../../shared/scheme/numbers';
import type { AuditLog } from './audit-log';
import { lineFinished, lineSpoilt } from './batches';
import { toRecord, type CardRecord, type Row, type Wanted } from './card-record';
import { newId, noteCardsChanged, saveHolder } from './holders';
import { freeNumber, spendUpTo, takeNumber, usedAmong } from './numbers';
import { keepDefinition, type SchemeStore } from './scheme-store';
import type { Db, Tables } from './tables';
import { writing, type Actor } from './transaction';
import type { Witness } from './witness';

export interface Beginning {
  range: NumberRange;
  asked?: string;
  /** For a renewal or a replacement. */
  existing?: HolderRef & { reason: Reason };
  /** More to record in the same transaction. If it fails, no card is begun. */
  alongside?(transaction: Db, card: { id: string; holderId: string }): Promise<void>;
}

const LIVE: CardStatus[] = ['writing', 'amending', 'issued'];

function changedElsewhere(): Failure {
  return new Failure('conflict', 'This card has just been changed or cancelled at another desk.');
}

/** Which cards there are, and what each should hold. Every change is audited in the transaction that makes it. */
export class CardStore {
  constructor(
    private readonly db: Db,
    private readonly audit: AuditLog,
    private readonly schemes: SchemeStore,
    private readonly witness: Witness,
  ) {}

  /** In case an older copy has been put in the register's place. */
  skipNumbersSeen(): Promise<void> {
    return writing(this.db, (transaction) => spendUpTo(transaction, this.witness.read().numbers));
  }

  async newestKeyVersion(): Promise<number> {
    const { newest } = await this.db
      .selectFrom('cards')
      .select(sql<number | null>`max(key_version)`.as('newest'))
      .executeTakeFirstOrThrow();
    return newest ?? 0;
  }

  peekNumber(range: NumberRange, asked?: string): Promise<string> {
    return freeNumber(this.db, range, asked);
  }

  usedAmong(numbers: string[]): Promise<Set<string>> {
    return usedAmong(this.db, numbers);
  }

  /** Takes a number and records the card built on it, as one. An earlier record of the same chip is closed. */
  begin(
    { range, asked, existing, alongside }: Beginning,
    build: (cardNumber: string) => Wanted,
    by: Actor,
  ): Promise<CardRecord> {
    return writing(this.db, async (transaction) => {
      const wanted = build(await takeNumber(transaction, this.witness, range, asked));
      const { uid, chip, holder, keyVersion } = wanted;
      const [id, holderId] = [newId(), await saveHolder(transaction, holder, existing, by.at)];
      const earlier = await this.oneOf(this.current(uid, transaction));
      if (earlier) await this.close(transaction, earlier, 'blanked', 'returned', by);
      await transaction
        .insertInto('cards')
        .values({
          ...(await this.contents(transaction, wanted)),
          id,
          uid,
          chip,
          holder_id: holderId,
          card_number: holder.cardNumber,
          expiry: holder.expiry,
          key_version: keyVersion,
          status: 'writing',
          replacing: existing?.reason ?? null,
          begun_at: by.at,
          issued_at: null,
          cancelled_at: null,
          reason: null,
        })
        .execute();
      await alongside?.(transaction, { id, holderId });
      await noteCardsChanged(transaction, holderId);
      await this.audit.append(transaction, by, { action: 'begun', holderId, cardId: id });
      return { ...wanted, id, holderId, status: 'writing', replacing: existing?.reason };
    });
  }

  /** `detail` names what changes, never the values. */
  beginAmending(
    card: CardRecord,
    holder: HolderRef,
    wanted: Wanted,
    detail: string,
    by: Actor,
  ): Promise<CardRecord> {
    return writing(this.db, async (transaction) => {
      await saveHolder(transaction, wanted.holder, holder, by.at);
      await this.update(transaction, card, {
        ...(await this.contents(transaction, wanted)),
        status: 'amending',
      });
      await this.audit.append(transaction, by, {
        action: 'amendment-begun',
        holderId: holder.id,
        cardId: card.id,
        detail,
      });
      return { ...card, ...wanted, status: 'amending' };
    });
  }

  /** For an issued card that turned out to need mending. */
  async reopen(card: CardRecord): Promise<CardRecord> {
    await writing(this.db, (transaction) => this.update(transaction, card, { status: 'amending' }));
    return { ...card, status: 'amending' };
  }

  /** Only now are the holder's earlier cards cancelled, so that nobody is left with none. */
  complete(card: CardRecord, by: Actor): Promise<CardRecord> {
    return writing(this.db, async (transaction) => {
      const { id: cardId, holderId, replacing, issuedAt = by.at } = card;
      await this.update(transaction, card, { status: 'issued', issued_at: issuedAt, former_pin_keys: null });
      await lineFinished(transaction, cardId);
      const action = card.status === 'amending' ? 'amended' : replacing ? 'replaced' : 'issued';
      await this.audit.append(transaction, by, { action, holderId, cardId });
      const others =
        action === 'replaced'
          ? await this.allOf(
              this.rows(transaction).where('holder_id', '=', holderId!).where('id', '<>', cardId),
            )
          : [];
      for (const other of others)
        if (LIVE.includes(other.status)) await this.close(transaction, other, 'cancelled', replacing!, by);
      return { ...card, status: 'issued', issuedAt, formerPinKeys: undefined };
    });
  }

  /** Does nothing to a card that is cancelled already. */
  cancel(id: string, reason: Reason, by: Actor): Promise<void> {
    return writing(this.db, async (transaction) => {
      const card = await this.oneOf(this.rows(transaction).where('id', '=', id));
      if (!card) throw new Failure('bad-input', 'There is no such card.');
      if (LIVE.includes(card.status)) await this.close(transaction, card, 'cancelled', reason, by);
    });
  }

  markWiped({ id, holderId }: CardRecord, by: Actor): Promise<void> {
    return writing(this.db, async (transaction) => {
      await transaction
        .updateTable('cards')
        .set({ status: 'blanked', sealed_pin_keys: null, former_pin_keys: null })
        .where('id', '=', id)
        .execute();
      await this.audit.append(transaction, by, { action: 'wiped', holderId, cardId: id });
    });
  }

  byUid(uid: Hex): Promise<CardRecord | undefined> {
    return this.oneOf(this.current(uid));
  }

  byId(id: string): Promise<CardRecord | undefined> {
    return this.oneOf(this.rows().where('id', '=', id));
  }

  ofHolder(id: string): Promise<CardRecord[]> {
    return this.allOf(
      this.rows().where('holder_id', '=', id).orderBy('begun_at', 'desc').orderBy('card_number', 'desc'),
    );
  }

  latest(status: CardStatus, limit: number): Promise<CardRecord[]> {
    return this.allOf(this.rows().where('status', '=', status).orderBy('begun_at', 'desc').limit(limit));
  }

  async expiring(
    from: IsoDate,
    to: IsoDate,
    limit: number,
  ): Promise<{ count: number; soonest: CardRecord[] }> {
    const due = this.rows()
      .where('status', '=', 'issued')
      .where('expiry', '>=', from)
      .where('expiry', '<=', to);
    const { count } = await due
      .clearSelect()
      .select(sql<number>`count(*)`.as('count'))
      .executeTakeFirstOrThrow();
    return { count: Number(count), soonest: await this.allOf(due.orderBy('expiry').limit(limit)) };
  }

  /** Newest first. */
  async hotlist(limit = 2 ** 31 - 1): Promise<HotlistEntry[]> {
    const rows = await this.db
      .selectFrom('cards')
      .select(['card_number as cardNumber', 'uid', 'expiry', 'cancelled_at', 'reason', 'status'])
      .where('cancelled_at', 'is not', null)
      .orderBy('cancelled_at', 'desc')
      .limit(limit)
      .execute();
    return rows.map(({ cardNumber, uid, expiry, cancelled_at, reason, status }) => ({
      cardNumber,
      uid: status === 'cancelled' ? uid : undefined,
      expiry,
      cancelledAt: cancelled_at!,
      reason: reason!,
    }));
  }

  private async close(
    transaction: Db,
    card: CardRecord,
    status: 'cancelled' | 'blanked',
    reason: Reason,
    by: Actor,
  ): Promise<void> {
    const wasLive = LIVE.includes(card.status);
    await this.update(transaction, card, { status, ...(wasLive && { cancelled_at: by.at, reason }) });
    await lineSpoilt(transaction, card.id);
    if (card.holderId) await noteCardsChanged(transaction, card.holderId);
    if (wasLive)
      await this.audit.append(transaction, by, {
        action: 'cancelled',
        holderId: card.holderId,
        cardId: card.id,
        detail: reason,
      });
  }

  /** Fails unless the card's status is still what the caller saw. */
  private async update(
    transaction: Db,
    { id, status }: CardRecord,
    changes: Partial<Tables['cards']>,
  ): Promise<void> {
    const { numUpdatedRows } = await transaction
      .updateTable('cards')
      .set(changes)
      .where('id', '=', id)
      .where('status', '=', status)
      .executeTakeFirst();
    if (!numUpdatedRows) throw changedElsewhere();
  }

  private async contents(
    transaction: Db,
    wanted: Wanted,
  ): Promise<
    Pick<Row, 'scheme_digest' | 'holder' | 'image' | 'sealed_pin_keys' | 'former_pin_keys' | 'lost_bytes'>
  > {
    return {
      scheme_digest: await keepDefinition(transaction, wanted.scheme),
      holder: JSON.stringify(wanted.holder),
      image: JSON.stringify(wanted.image),
      sealed_pin_keys: wanted.sealedPinKeys ?? null,
      former_pin_keys: wanted.formerPinKeys ?? null,
      lost_bytes: wanted.lostBytes,
    };
  }

  private rows(db = this.db): SelectQueryBuilder<Tables, 'cards' | 'schemes', Row> {
    return db
      .selectFrom('cards')
      .innerJoin('schemes', 'digest', 'scheme_digest')
      .selectAll('cards')
      .select('definition');
  }

  private current(uid: Hex, db = this.db): ReturnType<CardStore['rows']> {
    return this.rows(db).where('uid', '=', uid).where('status', '<>', 'blanked');
  }

  private async oneOf(query: ReturnType<CardStore['rows']>): Promise<CardRecord | undefined> {
    return (await this.allOf(query))[0];
  }

  private async allOf(query: ReturnType<CardStore['rows']>): Promise<CardRecord[]> {
    return (await query.execute()).map((row) => toRecord(row, this.schemes));
  }
}
