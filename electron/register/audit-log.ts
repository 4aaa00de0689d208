import { createHmac } from 'node:crypto';
import { setImmediate as breathe } from 'node:timers/promises';
import { sql, type SelectQueryBuilder } from 'kysely';
import { localDate, type IsoDate } from '../../shared/dates';
import type { AuditEntry, AuditFilter, AuditVerdict } from '../../shared/ipc/audit/types';
import type { Figures } from '../../shared/ipc/cards/types';
import type { Db, Tables } from './tables';
import { afterCommit, readNote, writeNote, writing, type Actor } from './transaction';
import type { Witness } from './witness';

type Row = Tables['audit'];
export type Event = Pick<AuditEntry, 'action' | 'holderId' | 'cardId'> & { detail?: string };

export const AUDIT_HEAD = 'audit head';
const PAGE = 2000;

const startOf = (day: IsoDate): string => new Date(`${day}T00:00`).toISOString();

function toEntry({ holder_id, card_id, ...row }: Row): AuditEntry {
  return { ...row, holderId: holder_id ?? undefined, cardId: card_id ?? undefined };
}

/** Each entry's hash covers the one before. The hashes are keyed, so access to the database is not enough to forge them. */
export class AuditLog {
  constructor(
    private readonly db: Db,
    private readonly key: Uint8Array,
    private readonly witness: Witness,
  ) {}

  /** In the same transaction as the change that it tells of. */
  async append(transaction: Db, by: Actor, { action, detail = '', holderId, cardId }: Event): Promise<void> {
    const [own, seen] = [await this.head(transaction), this.witness.read().head];
    const [seq, previous] = seen && seen.seq > own[0] ? [seen.seq, seen.hash] : own;
    const row = { seq: seq + 1, ...by, action, detail, holder_id: holderId ?? null, card_id: cardId ?? null };
    const hash = this.hashOf(previous, row);
    await transaction
      .insertInto('audit')
      .values({ ...row, hash })
      .execute();
    await writeNote(transaction, AUDIT_HEAD, `${row.seq} ${hash} ${this.mac([AUDIT_HEAD, row.seq, hash])}`);
    afterCommit(transaction, () => this.witness.note({ head: { seq: row.seq, hash } }));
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
      await breathe();
    }
  }

  async verify(onProgress?: (fraction: number) => void): Promise<AuditVerdict> {
    // Read first, so that entries which other desks add meanwhile do no harm.
    const seen = this.witness.read().head;
    const [headSeq, headHash, headMac] = await this.head(this.db);
    let [entries, previous] = [0, ''];
    for await (const { holderId, cardId, hash, ...entry } of this.all()) {
      if (entry.seq !== ++entries) return { sound: false, problem: `Entry ${entries} is missing.` };
      previous = this.hashOf(previous, { ...entry, holder_id: holderId ?? null, card_id: cardId ?? null });
      if (hash !== previous) return { sound: false, problem: `Entry ${entries} has been altered.` };
      if (entries === seen?.seq && hash !== seen.hash)
        return { sound: false, problem: `Entry ${entries} is not the one that this desk wrote.` };
      if (entries % PAGE === 0) onProgress?.(entries / headSeq);
    }
    if (
      entries < Math.max(headSeq, seen?.seq ?? 0) ||
      (entries > 0 && headMac !== this.mac([AUDIT_HEAD, headSeq, headHash]))
    ) {
      return { sound: false, problem: `Entries after ${entries} have been removed.` };
    }
    return { sound: true, entries, hash: previous };
  }

  /** Newest day first, by this desk's own calendar. */
  async tally(from: IsoDate): Promise<Figures['days']> {
    // Every time zone's day begins on a quarter of an hour.
    const quarter = sql<string>`substr(at, 1, 14) || substr('00153045', cast(substr(at, 15, 2) as integer) / 15 * 2 + 1, 2)`;
    const rows = await this.db
      .selectFrom('audit')
      .select([quarter.as('quarter'), 'desk', 'action', sql<number>`count(*)`.as('count')])
      .where('at', '>=', startOf(from))
      .where('action', 'in', ['issued', 'replaced', 'failed'])
      .groupBy([quarter, 'desk', 'action'])
      .execute();
    const days = new Map<string, Figures['days'][number]>();
    for (const { quarter: at, desk, action, count } of rows) {
      const day = localDate(new Date(`${at}Z`));
      const figures = days.get(day + desk) ?? { day, desk, issued: 0, replaced: 0, failed: 0 };
      figures[action as 'issued' | 'replaced' | 'failed'] += Number(count);
      days.set(day + desk, figures);
    }
    return [...days.values()].sort((a, b) => b.day.localeCompare(a.day) || a.desk.localeCompare(b.desk));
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
    if (from) query = query.where('at', '>=', startOf(from));
    return to ? query.where('at', '<=', new Date(`${to}T23:59:59.999`).toISOString()) : query;
  }

  /** The chain goes on from here, not from the last row, so that entries cut off the end leave a gap for good. */
  private async head(db: Db): Promise<[seq: number, hash: string, mac?: string]> {
    const [seq = '0', hash = '', mac] = (await readNote(db, AUDIT_HEAD))?.split(' ') ?? [];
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
