import { randomUUID } from 'node:crypto';
import type { Selectable, SelectQueryBuilder } from 'kysely';
import type { Hex } from '../../shared/bytes';
import type { ChipId } from '../../shared/card/chips';
import type { CardImage } from '../../shared/card/image';
import type { NumberedHolder } from '../../shared/holder/cardholder';
import type { CardStatus } from '../../shared/ipc/desk';
import type { NumberRange } from '../../shared/scheme/numbers';
import type { Scheme } from '../../shared/scheme/scheme';
import { freeNumber, takeNumber } from './numbers';
import { keepDefinition, SchemeStore } from './scheme-store';
import type { Db, Tables } from './tables';

export interface CardRecord {
  id: string;
  uid: Hex;
  chip: ChipId;
  status: CardStatus;
  scheme: Scheme;
  keyVersion: number;
  holder: NumberedHolder;
  /** What the card is to hold. */
  image: CardImage;
  sealedPinKeys?: Hex;
  begunAt: string;
  issuedAt?: string;
}

export type NewCard = Omit<CardRecord, 'id' | 'status' | 'issuedAt'>;

type CardRow = Selectable<Tables['cards']> & { definition: string };

/** Who has which card, and what each card should hold. */
export class Register {
  readonly schemes: SchemeStore;

  constructor(private readonly db: Db) {
    this.schemes = new SchemeStore(db);
  }

  close(): Promise<void> {
    return this.db.destroy();
  }

  peekNumber(range: NumberRange, asked?: string): Promise<string> {
    return freeNumber(this.db, range, asked);
  }

  /** Takes a number and records the card built on it, as one. An earlier record of the same chip is closed. */
  beginCard(
    range: NumberRange,
    asked: string | undefined,
    build: (cardNumber: string) => NewCard,
  ): Promise<CardRecord> {
    return this.db.transaction().execute(async (transaction) => {
      const card: CardRecord = {
        ...build(await takeNumber(transaction, range, asked)),
        id: randomUUID(),
        status: 'writing',
      };
      const digest = await keepDefinition(transaction, card.scheme);
      await transaction
        .updateTable('cards')
        .set({ status: 'blanked' })
        .where('uid', '=', card.uid)
        .where('status', '<>', 'blanked')
        .execute();
      await transaction
        .insertInto('cards')
        .values({
          id: card.id,
          card_number: card.holder.cardNumber,
          uid: card.uid,
          chip: card.chip,
          status: card.status,
          scheme_digest: digest,
          key_version: card.keyVersion,
          holder: JSON.stringify(card.holder),
          image: JSON.stringify(card.image),
          sealed_pin_keys: card.sealedPinKeys ?? null,
          begun_at: card.begunAt,
        })
        .execute();
      return card;
    });
  }

  async markWriting(card: CardRecord): Promise<void> {
    await this.db.updateTable('cards').set({ status: 'writing' }).where('id', '=', card.id).execute();
  }

  async markIssued(card: CardRecord, at: string): Promise<CardRecord> {
    const issuedAt = card.issuedAt ?? at;
    await this.db
      .updateTable('cards')
      .set({ status: 'issued', issued_at: issuedAt })
      .where('id', '=', card.id)
      .execute();
    return { ...card, status: 'issued', issuedAt };
  }

  async cardByUid(uid: Hex): Promise<CardRecord | undefined> {
    const row = await this.cards().where('uid', '=', uid).where('status', '<>', 'blanked').executeTakeFirst();
    return row && this.toRecord(row);
  }

  async cardById(id: string): Promise<CardRecord | undefined> {
    const row = await this.cards().where('id', '=', id).executeTakeFirst();
    return row && this.toRecord(row);
  }

  async latestCards(status: CardStatus, limit: number): Promise<CardRecord[]> {
    const rows = await this.cards()
      .where('status', '=', status)
      .orderBy('begun_at', 'desc')
      .limit(limit)
      .execute();
    return rows.map((row) => this.toRecord(row));
  }

  private cards(): SelectQueryBuilder<Tables, 'cards' | 'schemes', CardRow> {
    return this.db
      .selectFrom('cards')
      .innerJoin('schemes', 'digest', 'scheme_digest')
      .selectAll('cards')
      .select('definition');
  }

  private toRecord(row: CardRow): CardRecord {
    return {
      id: row.id,
      uid: row.uid,
      chip: row.chip,
      status: row.status,
      scheme: this.schemes.fromDefinition(row.scheme_digest, row.definition),
      keyVersion: row.key_version,
      holder: JSON.parse(row.holder) as NumberedHolder,
      image: JSON.parse(row.image) as CardImage,
      sealedPinKeys: row.sealed_pin_keys ?? undefined,
      begunAt: row.begun_at,
      issuedAt: row.issued_at ?? undefined,
    };
  }
}
