import { setImmediate as breathe } from 'node:timers/promises';
import { sql, type SelectQueryBuilder } from 'kysely';
import { localDate, type IsoDate } from '../../shared/dates';
import type { AuditEntry, AuditFilter, AuditVerdict } from '../../shared/ipc/audit/types';
import type { Figures } from '../../shared/ipc/cards/types';
import { AuditChain, type Head } from './audit-chain';
import type { Db, Tables } from './tables';
import { afterCommit, atOnce, inTurn, type Actor, type Step } from './transaction';
import type { Witness } from './witness';

type Row = Tables['audit'];
export type Event = Pick<AuditEntry, 'action' | 'holderId' | 'cardId'> & { detail?: string };

const PAGE = 1000;
/** Long enough for a card to be begun and finished, so that both entries are chained together. */
const CHAIN_WITHIN_MS = 5000;

const startOf = (day: IsoDate): string => new Date(`${day}T00:00`).toISOString();

function toEntry({ holder_id, card_id, ...row }: Row): AuditEntry {
  return { ...row, holderId: holder_id ?? undefined, cardId: card_id ?? undefined };
}

/** All that has been done, each entry's hash covering the one before. Reading it first chains on what is queued. */
export class AuditLog {
  private readonly chain: AuditChain;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly db: Db,
    key: Uint8Array,
    private readonly witness: Witness,
  ) {
    this.chain = new AuditChain(db, key, witness);
  }

  /** To go in the same transaction as the change that it tells of. It is chained on within a few seconds. */
  entry(by: Actor, { action, detail = '', holderId, cardId }: Event): Step {
    this.timer ??= setTimeout(() => void this.settle(), CHAIN_WITHIN_MS).unref();
    return this.chain.queued({ ...by, action, detail, holder_id: holderId ?? null, card_id: cardId ?? null });
  }

  /** The same inside `writing`, and chained on as soon as that ends. */
  async append(transaction: Db, by: Actor, event: Event): Promise<void> {
    await inTurn(transaction, [this.entry(by, event)]);
    afterCommit(transaction, () => this.settle());
  }

  async record(by: Actor, event: Event): Promise<void> {
    await atOnce(this.db, [this.entry(by, event)]);
    await this.catchUp();
  }

  /** Chains on entries from another copy of this log, each given with the hash before it. A forged one is left out. */
  async adopt(entries: [Row, string][]): Promise<void> {
    const steps = entries.flatMap(([row, previous]) => {
      const { at, desk, operator, action, detail, holder_id, card_id, hash } = row;
      if (this.chain.hashOf(previous, row) !== hash) return [];
      return this.chain.queued({ at, desk, operator, action, detail, holder_id, card_id });
    });
    if (!steps.length) return;
    await atOnce(this.db, steps);
    await this.catchUp();
  }

  /** Never fails: what is queued is safe, and any desk will chain it on. */
  async settle(): Promise<void> {
    if (this.timer) await this.catchUp().catch(() => undefined);
  }

  private catchUp(): Promise<Head> {
    clearTimeout(this.timer);
    this.timer = undefined;
    return this.chain.catchUp();
  }

  /** Newest first, from just before entry `before`. */
  async list(
    filter: AuditFilter & { holderId?: string },
    limit: number,
    before?: number,
  ): Promise<AuditEntry[]> {
    await this.catchUp();
    const query = this.filtered(filter).orderBy('seq', 'desc').limit(limit);
    return (await (before ? query.where('seq', '<', before) : query).execute()).map(toEntry);
  }

  /** Oldest first. */
  async *all(filter: AuditFilter = {}): AsyncGenerator<AuditEntry> {
    await this.catchUp();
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
    const { seq: headSeq, isSigned, forged } = await this.catchUp();
    let [entries, previous] = [0, ''];
    for await (const { holderId, cardId, hash, ...entry } of this.all()) {
      if (entry.seq !== ++entries) return { sound: false, problem: `Entry ${entries} is missing.` };
      previous = this.chain.hashOf(previous, {
        ...entry,
        holder_id: holderId ?? null,
        card_id: cardId ?? null,
      });
      if (hash !== previous) return { sound: false, problem: `Entry ${entries} has been altered.` };
      if (entries === seen?.seq && hash !== seen.hash)
        return { sound: false, problem: `Entry ${entries} is not the one that this desk wrote.` };
      if (entries % PAGE === 0) onProgress?.(entries / headSeq);
    }
    if (entries < Math.max(headSeq, seen?.seq ?? 0) || (entries > 0 && !isSigned)) {
      return { sound: false, problem: `Entries after ${entries} have been removed.` };
    }
    if (forged) return { sound: false, problem: `An entry after ${entries} has been altered.` };
    return { sound: true, entries, hash: previous };
  }

  /** Newest day first, by this desk's own calendar. */
  async tally(from: IsoDate): Promise<Figures['days']> {
    await this.catchUp();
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
}
