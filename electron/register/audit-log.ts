import { createHmac } from 'node:crypto';
import { sql, type SelectQueryBuilder } from 'kysely';
import type { Action, AuditEntry, AuditFilter, AuditVerdict } from '../../shared/ipc/audit/types';
import type { Figures } from '../../shared/ipc/cards/types';
import type { Db, Tables } from './tables';
import { readNote, writeNote, writing, type Actor } from './transaction';

type Row = Tables['audit'];
export type Event = Pick<AuditEntry, 'action' | 'holderId' | 'cardId'> & { detail?: string };

const HEAD = 'audit head';
const PAGE = 2000;

function toEntry({ holder_id, card_id, ...row }: Row): AuditEntry {
  return { ...row, holderId: holder_id ?? undefined, cardId: card_id ?? undefined };
}

/** Each entry's hash covers the one before. The hashes are keyed, so access to the database is not enough to forge them. */
export class AuditLog {
  constructor(
    private readonly db: Db,
    private readonly key: Uint8Array,
  ) {}

  /** In the same transaction as the change that it tells of. */
  async append(transaction: Db, by: Actor, { action, detail = '', holderId, cardId }: Event): Promise<void> {
    const [seq, previous] = await this.head(transaction);
    const row = { seq: seq + 1, ...by, action, detail, holder_id: holderId ?? null, card_id: cardId ?? null };
    const hash = this.hashOf(previous, row);
    await transaction
      .insertInto('audit')
      .values({ ...row, hash })
      .execute();
    await writeNote(transaction, HEAD, `${row.seq} ${hash} ${this.mac([HEAD, row.seq, hash])}`);
  }

  record(by: Actor, event: Event): Promise<void> {
    return writing(this.db, (transaction) => this.append(transaction, by, event));
  }

  /** Newest first, from just before entry `before`. */
  async list(
    filter: AuditFilter & { holderId?: string },
    limit: number,
    before?: number,
  ): Promise<AuditEntry[]> {
    const query = this.filtered(filter).orderBy('seq', 'desc').limit(limit);
    return (await (before ? query.where('seq', '<', before) : query).execute()).map(toEntry);
  }

  /** Oldest first. */
  async *all(filter: AuditFilter = {}): AsyncGenerator<AuditEntry> {
    for (let after = -1; ;) {
      const rows = await this.filtered(filter).where('seq', '>', after).orderBy('seq').limit(PAGE).execute();
      if (!rows.length) return;
      yield* rows.map(toEntry);
      after = rows.at(-1)!.seq;
    }
  }

  async verify(): Promise<AuditVerdict> {
    // Read first, so that entries which other desks add meanwhile do no harm.
    const [headSeq, headHash, headMac] = await this.head(this.db);
    let [entries, previous] = [0, ''];
    for await (const { holderId, cardId, hash, ...entry } of this.all()) {
      if (entry.seq !== ++entries) return { sound: false, problem: `Entry ${entries} is missing.` };
      previous = this.hashOf(previous, { ...entry, holder_id: holderId ?? null, card_id: cardId ?? null });
      if (hash !== previous) return { sound: false, problem: `Entry ${entries} has been altered.` };
    }
    if (entries < headSeq || (entries > 0 && headMac !== this.mac([HEAD, headSeq, headHash]))) {
      return { sound: false, problem: `Entries after ${entries} have been removed.` };
    }
    return { sound: true, entries, hash: previous };
  }

  /** Newest day first. Days are UTC's. */
  async tally(from: string): Promise<Figures['days']> {
    const day = sql<string>`substr(at, 1, 10)`;
    const count = (action: Action): ReturnType<typeof sql<number>> =>
      sql<number>`sum(case when action = ${action} then 1 else 0 end)`;
    const rows = await this.db
      .selectFrom('audit')
      .select([
        day.as('day'),
        'desk',
        count('issued').as('issued'),
        count('replaced').as('replaced'),
        count('failed').as('failed'),
      ])
      .where('at', '>=', from)
      .where('action', 'in', ['issued', 'replaced', 'failed'])
      .groupBy([day, 'desk'])
      .orderBy(day, 'desc')
      .orderBy('desk')
      .execute();
    return rows.map((row) => ({
      ...row,
      issued: Number(row.issued),
      replaced: Number(row.replaced),
      failed: Number(row.failed),
    }));
  }

  private filtered({
    action,
    operator,
    desk,
    from,
    to,
    holderId,
  }: AuditFilter & { holderId?: string }): SelectQueryBuilder<Tables, 'audit', Row> {
    let query = this.db.selectFrom('audit').selectAll();
    if (action) query = query.where('action', '=', action);
    if (holderId) query = query.where('holder_id', '=', holderId);
    for (const [column, part] of [
      ['operator', operator],
      ['desk', desk],
    ] as const) {
      if (part)
        query = query.where(
          sql<boolean>`lower(${sql.ref(column)}) like ${`%${part.toLowerCase().replace(/[!%_]/g, '!$&')}%`} escape '!'`,
        );
    }
    if (from) query = query.where('at', '>=', `${from}T00:00:00.000Z`);
    return to ? query.where('at', '<=', `${to}T23:59:59.999Z`) : query;
  }

  /** The chain goes on from here, not from the last row, so that entries cut off the end leave a gap for good. */
  private async head(db: Db): Promise<[seq: number, hash: string, mac?: string]> {
    const [seq = '0', hash = '', mac] = (await readNote(db, HEAD))?.split(' ') ?? [];
    return [Number(seq), hash, mac];
  }

  private hashOf(
    previous: string,
    { seq, at, desk, operator, action, detail, holder_id, card_id }: Omit<Row, 'hash'>,
  ): string {
    return this.mac([previous, seq, at, desk, operator, action, detail, holder_id, card_id]);
  }

  private mac(fields: unknown[]): string {
    return createHmac('sha256', this.key).update(JSON.stringify(fields)).digest('hex').toUpperCase();
  }
}
