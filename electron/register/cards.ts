import { setImmediate as breathe } from 'node:timers/promises';
import { sql, type SelectQueryBuilder } from 'kysely';
import { fromHex, fromWire, type Hex } from '../../shared/bytes';
import type { IsoDate } from '../../shared/dates';
import { asFailure, Failure } from '../../shared/errors';
import { fullName, type Cardholder } from '../../shared/holder/cardholder';
import { isInUse, type CardStatus, type Reason } from '../../shared/ipc/cards/types';
import type { CardsOnKeys } from '../../shared/ipc/keys/types';
import type { HolderRef } from '../../shared/ipc/people/types';
import type { NumberRange } from '../../shared/scheme/numbers';
import type { AuditLog } from './audit-log';
import { lineFinished, lineSpoilt } from './batches';
import { toRecord, versionLeftIn, type CardRecord, type Printed, type Row, type Wanted } from './card-record';
import { cardsChanged, holderSaved, newId, photoSaved } from './holders';
import {
  counterOf,
  counterRaised,
  freeNumber,
  numberReleased,
  reserveNumber,
  spendUpTo,
  usedAmong,
} from './numbers';
import { definitionKept, type SchemeStore } from './scheme-store';
import type { Db, Tables } from './tables';
import { atOnce, guard, inTurn, writing, type Actor, type Step } from './transaction';
import type { Witness } from './witness';

export interface Beginning {
  range: NumberRange;
  asked?: string;
  /** For a renewal or a replacement. */
  existing?: HolderRef & { reason?: Reason };
  photo?: string;
  /** More to record in the same transaction. If it fails, no card is begun. */
  alongside?(card: { id: string; holderId: string }): Step[];
  /** The record that this chip has already, which is closed. */
  earlier?: CardRecord;
}

type ContentColumn =
  | 'scheme_digest'
  | 'holder'
  | 'image'
  | 'pending'
  | 'key_version'
  | 'pin_version'
  | 'service_version'
  | 'sealed_pin_keys'
  | 'former_pin_keys'
  | 'lost_bytes';

export const NOT_CLOSED = { closed: null, closed_at: null, closed_by: null };

export const LIVE: CardStatus[] = ['writing', 'amending', 'issued'];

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

  /** Among the latest cards of each status: to look at all would read the whole register. */
  async newestKeyVersion(): Promise<number> {
    const versions = [0];
    for (const status of [...LIVE, 'cancelled' as const]) {
      const latest = this.db
        .selectFrom('cards')
        .select('key_version')
        .where('status', '=', status)
        .orderBy('begun_at', 'desc')
        .limit(500);
      for (const { key_version } of await latest.execute()) versions.push(key_version);
    }
    return Math.max(...versions);
  }

  peekNumber(range: NumberRange, asked?: string): Promise<string> {
    return freeNumber(this.db, range, asked);
  }

  usedAmong(numbers: string[]): Promise<Set<string>> {
    return usedAmong(this.db, numbers);
  }

  /** Takes a number, and records the card built on it. */
  async begin(beginning: Beginning, build: (cardNumber: string) => Wanted, by: Actor): Promise<CardRecord> {
    const number = await reserveNumber(this.db, beginning.range, beginning.asked);
    try {
      return await this.record(beginning, build(number), by);
    } catch (error) {
      if (asFailure(error).code !== 'register-offline')
        await atOnce(this.db, [numberReleased(this.db, number)]).catch(() => undefined);
      throw error;
    }
  }

  private async record(
    { range, asked, existing, earlier, photo, alongside }: Beginning,
    wanted: Wanted,
    by: Actor,
  ): Promise<CardRecord> {
    const { db } = this;
    const { uid, chip, holder } = wanted;
    const [id, { id: holderId, steps }] = [newId(), await holderSaved(db, this.audit, holder, existing, by)];
    const { keep, columns } = this.contents(wanted);
    await atOnce(db, [
      ...steps,
      ...(photo ? photoSaved(db, holderId, photo) : []),
      ...(earlier ? this.closed(earlier, 'blanked', 'returned', by) : []),
      guard(
        db,
        sql`not exists (select 1 from cards where uid = ${uid} and status <> 'blanked')`,
        changedElsewhere(),
      ),
      keep,
      db.insertInto('cards').values({
        ...columns,
        id,
        uid,
        chip,
        holder_id: holderId,
        card_number: holder.cardNumber,
        expiry: holder.expiry,
        status: 'writing',
        replacing: existing?.reason ?? null,
        begun_at: by.at,
        issued_at: null,
        cancelled_at: null,
        reason: null,
      }),
      numberReleased(db, holder.cardNumber),
      ...(asked ? [] : [counterRaised(db, counterOf(range), holder.cardNumber)]),
      ...(alongside?.({ id, holderId }) ?? []),
      cardsChanged(db, holderId),
      this.audit.entry(by, { action: 'begun', holderId, cardId: id }),
    ]);
    if (!asked) this.witness.note({ numbers: { [counterOf(range)]: holder.cardNumber } });
    return {
      ...wanted,
      id,
      holderId,
      status: 'writing',
      printed: { name: fullName(holder) },
      replacing: existing?.reason,
    };
  }

  /** `detail` names what changes, never the values. Without `holder`, the person's record is left as it is. */
  async beginAmending(
    card: CardRecord,
    holder: HolderRef | undefined,
    wanted: Wanted,
    detail: string,
    by: Actor,
  ): Promise<CardRecord> {
    const { keep, columns } = this.contents(wanted);
    await atOnce(this.db, [
      ...(holder ? (await holderSaved(this.db, this.audit, wanted.holder, holder, by)).steps : []),
      keep,
      ...this.updated(card, { ...columns, status: 'amending', printed: JSON.stringify(card.printed) }),
      this.audit.entry(by, { action: 'amendment-begun', holderId: card.holderId, cardId: card.id, detail }),
    ]);
    return { ...card, ...wanted, status: 'amending' };
  }

  /** For a change that has found more on the card since it was begun, or an issued card that is to be written again. */
  async reopen(card: CardRecord, wanted: Wanted = card): Promise<CardRecord> {
    const { keep, columns } = this.contents(wanted);
    await atOnce(this.db, [keep, ...this.updated(card, { ...columns, status: 'amending' })]);
    return { ...card, ...wanted, status: 'amending' };
  }

  /** Only now are the holder's earlier cards cancelled, so that nobody is left with none. */
  async complete(card: CardRecord, by: Actor): Promise<CardRecord> {
    const { id: cardId, holderId, replacing, issuedAt = by.at } = card;
    const action = card.pending?.keys
      ? 'rekeyed'
      : card.status === 'amending'
        ? card.pending?.mends
          ? 'repaired'
          : 'amended'
        : replacing
          ? 'replaced'
          : 'issued';
    const finished = (): Step[] => [
      ...this.updated(card, { status: 'issued', issued_at: issuedAt, former_pin_keys: null, pending: null }),
      lineFinished(this.db, cardId),
      ...(card.status === 'writing'
        ? [this.db.updateTable('holders').set(NOT_CLOSED).where('id', '=', holderId!)]
        : []),
      this.audit.entry(by, { action, holderId, cardId }),
    ];
    if (action !== 'replaced') await atOnce(this.db, finished());
    else
      await writing(this.db, async (transaction) => {
        const others = await this.allOf(
          this.rows(transaction)
            .where('holder_id', '=', holderId!)
            .where('id', '<>', cardId)
            .where('status', 'in', LIVE),
        );
        const wasClosed = await transaction
          .selectFrom('holders')
          .select('id')
          .where('id', '=', holderId!)
          .where('closed', 'is not', null)
          .executeTakeFirst();
        await inTurn(transaction, [
          ...(wasClosed ? [this.audit.entry(by, { action: 'reopened', holderId })] : []),
          ...finished(),
          ...others.flatMap((other) => this.closed(other, 'cancelled', replacing!, by)),
        ]);
      });
    return { ...card, status: 'issued', issuedAt, formerPinKeys: undefined, pending: undefined };
  }

  /** Does nothing to a card that is cancelled already. */
  async cancel(id: string, reason: Reason, by: Actor): Promise<void> {
    await writing(this.db, async (transaction) => {
      const card = await this.oneOf(this.rows(transaction).where('id', '=', id));
      if (!card) throw new Failure('bad-input', 'There is no such card.');
      if (LIVE.includes(card.status)) await inTurn(transaction, this.closed(card, 'cancelled', reason, by));
    });
    await this.audit.settle();
  }

  /** Inside `writing`. */
  async cancelAllOf(transaction: Db, holderId: string, reason: Reason, by: Actor): Promise<void> {
    const live = await this.allOf(
      this.rows(transaction).where('holder_id', '=', holderId).where('status', 'in', LIVE),
    );
    await inTurn(
      transaction,
      live.flatMap((card) => this.closed(card, 'cancelled', reason, by)),
    );
  }

  async setSuspended(id: string, isSuspended: boolean, by: Actor): Promise<void> {
    await writing(this.db, async (transaction) => {
      const card = await this.oneOf(this.rows(transaction).where('id', '=', id));
      if (!card || !isInUse(card))
        throw new Failure(
          'conflict',
          `Only a card that is in use can be ${isSuspended ? 'suspended' : 'reinstated'}. This one may have been cancelled.`,
        );
      if (Boolean(card.suspendedAt) === isSuspended) return;
      await inTurn(transaction, this.updated(card, { suspended_at: isSuspended ? by.at : null }));
      await this.audit.append(transaction, by, {
        action: isSuspended ? 'suspended' : 'reinstated',
        holderId: card.holderId,
        cardId: id,
      });
    });
  }

  async notePrinted(id: string, printed: Printed): Promise<void> {
    await atOnce(this.db, [
      this.db
        .updateTable('cards')
        .set({ printed: JSON.stringify(printed) })
        .where('id', '=', id)
        .where('holder_id', 'is not', null),
    ]);
  }

  markWiped({ id, holderId }: CardRecord, by: Actor): Promise<void> {
    return writing(this.db, async (transaction) => {
      await transaction
        .updateTable('cards')
        .set({ status: 'blanked', pending: null, sealed_pin_keys: null, former_pin_keys: null })
        .where('id', '=', id)
        .execute();
      await this.audit.append(transaction, by, { action: 'wiped', holderId, cardId: id });
    });
  }

  /** Release 0.1 took the reader's UID, so a card issued on a reader that reverses it is filed, and keyed, backwards. */
  async byUid(uid: Hex): Promise<CardRecord | undefined> {
    const either = this.rows().where('uid', 'in', [uid, fromWire(fromHex(uid))]);
    const found = await this.allOf(either.where('status', '<>', 'blanked'));
    return found.find((card) => card.uid === uid) ?? found[0];
  }

  byNumber(cardNumber: string): Promise<CardRecord | undefined> {
    return this.oneOf(this.rows().where('card_number', '=', cardNumber));
  }

  /** Of the cards in use and in date. One whose keys are still being moved is counted apart. */
  async countByKeyVersion(today: IsoDate): Promise<CardsOnKeys> {
    const rows = await this.db
      .selectFrom('cards')
      .select(['status', 'key_version', 'pin_version', sql<number>`count(*)`.as('count')])
      .where('status', 'in', LIVE)
      .where('expiry', '>=', today)
      .groupBy(['status', 'key_version', 'pin_version'])
      .execute();
    const counts: CardsOnKeys = { cards: {}, pinsOnly: {}, unfinished: 0 };
    const count = (of: Record<number, number>, version: number, more: number): number =>
      (of[version] = (of[version] ?? 0) + more);
    for (const { status, key_version, pin_version, ...row } of rows) {
      if (status !== 'issued') counts.unfinished += Number(row.count);
      else count(counts.cards, key_version, Number(row.count));
      if (pin_version) count(counts.pinsOnly, pin_version, Number(row.count));
    }
    const skipped = this.db
      .selectFrom('cards')
      .select(['service_version', sql<number>`count(*)`.as('count')])
      .where('service_version', 'is not', null)
      .where('status', 'in', LIVE)
      .where('expiry', '>=', today)
      .groupBy('service_version');
    for (const row of await skipped.execute())
      count((counts.servicesOnly ??= {}), row.service_version!, Number(row.count));
    return counts;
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

  /** Everyone whose card runs out in that time, and who is not in a batch already. */
  async *dueForRenewal(
    from: IsoDate,
    to: IsoDate,
  ): AsyncGenerator<{ holderId: string; schemeId: string; details: Cardholder }> {
    for (let after = ['', '']; ; await breathe()) {
      const rows = await this.db
        .selectFrom('cards')
        .innerJoin('holders', 'holders.id', 'holder_id')
        .select(['cards.id', 'holders.id as holderId', 'expiry', 'scheme_digest', 'details'])
        .where('status', '=', 'issued')
        .where('suspended_at', 'is', null)
        .where(
          sql<boolean>`expiry >= ${from} and expiry <= ${to} and (expiry, cards.id) > (${after[0]}, ${after[1]})`,
        )
        .where(
          sql<boolean>`not exists (select 1 from batch_lines where holder_id = holders.id and state <> 'done')`,
        )
        .orderBy('expiry')
        .orderBy('cards.id')
        .limit(500)
        .execute();
      if (!rows.length) return;
      for (const { holderId, scheme_digest, details } of rows)
        yield {
          holderId,
          schemeId: (await this.schemes.byDigest(scheme_digest)).id,
          details: JSON.parse(details) as Cardholder,
        };
      after = [rows.at(-1)!.expiry, rows.at(-1)!.id];
    }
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

  private closed(card: CardRecord, status: 'cancelled' | 'blanked', reason: Reason, by: Actor): Step[] {
    const { id: cardId, holderId } = card;
    const wasLive = LIVE.includes(card.status);
    return [
      ...this.updated(card, { status, ...(wasLive && { cancelled_at: by.at, reason }) }),
      lineSpoilt(this.db, cardId, card.holder.cardNumber),
      ...(holderId ? [cardsChanged(this.db, holderId)] : []),
      ...(wasLive ? [this.audit.entry(by, { action: 'cancelled', holderId, cardId, detail: reason })] : []),
    ];
  }

  /** Fails unless the card's status is still what the caller saw. */
  private updated({ id, status }: CardRecord, changes: Partial<Tables['cards']>): Step[] {
    return [
      guard(
        this.db,
        sql`exists (select 1 from cards where id = ${id} and status = ${status})`,
        changedElsewhere(),
      ),
      this.db.updateTable('cards').set(changes).where('id', '=', id),
    ];
  }

  private contents(wanted: Wanted): {
    keep: Step;
    columns: Pick<Row, ContentColumn>;
  } {
    const { digest, step } = definitionKept(this.db, wanted.scheme);
    const columns = {
      scheme_digest: digest,
      holder: JSON.stringify(wanted.holder),
      image: JSON.stringify(wanted.image),
      pending: wanted.pending ? JSON.stringify(wanted.pending) : null,
      key_version: wanted.keyVersion,
      pin_version: wanted.pinVersion ?? null,
      service_version: versionLeftIn(wanted) ?? null,
      sealed_pin_keys: wanted.sealedPinKeys ?? null,
      former_pin_keys: wanted.formerPinKeys ?? null,
      lost_bytes: wanted.lostBytes,
    };
    return { keep: step, columns };
  }

  private rows(db = this.db): SelectQueryBuilder<Tables, 'cards' | 'schemes', Row> {
    return db
      .selectFrom('cards')
      .innerJoin('schemes', 'digest', 'scheme_digest')
      .selectAll('cards')
      .select('definition');
  }

  private async oneOf(query: ReturnType<CardStore['rows']>): Promise<CardRecord | undefined> {
    return (await this.allOf(query))[0];
  }

  private async allOf(query: ReturnType<CardStore['rows']>): Promise<CardRecord[]> {
    return (await query.execute()).map((row) => toRecord(row, this.schemes));
  }
}
