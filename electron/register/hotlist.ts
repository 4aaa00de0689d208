import { setImmediate as breathe } from 'node:timers/promises';
import { sql } from 'kysely';
import type { HotlistEntry } from '../../shared/ipc/cards/types';
import type { Db } from './tables';

const PAGE = 1000;

/** The suspended cards, then the cancelled ones, each newest first. It is read a page at a time. */
export async function* hotlist(db: Db): AsyncGenerator<HotlistEntry> {
  for (const column of ['suspended_at', 'cancelled_at'] as const) {
    const since = sql.ref<string>(column);
    for (let before = ['9999', '']; ; await breathe()) {
      const rows = await db
        .selectFrom('cards')
        .select(['card_number as cardNumber', 'uid', 'expiry', 'reason', 'status', since.as('at')])
        .where(
          sql<boolean>`${since} is not null and ${since} <= ${before[0]} and (${since} < ${before[0]} or card_number < ${before[1]})`,
        )
        .$if(column === 'suspended_at', (query) => query.where('cancelled_at', 'is', null))
        .orderBy(column, 'desc')
        .orderBy('card_number', 'desc')
        .limit(PAGE)
        .execute();
      for (const { cardNumber, uid, expiry, at, reason, status } of rows)
        yield {
          cardNumber,
          uid: status === 'blanked' ? undefined : uid,
          expiry,
          cancelledAt: at,
          reason: reason ?? 'suspended',
        };
      if (rows.length < PAGE) break;
      before = [rows.at(-1)!.at, rows.at(-1)!.cardNumber];
    }
  }
}

export async function latestOnHotlist(db: Db, limit = Infinity): Promise<HotlistEntry[]> {
  const entries: HotlistEntry[] = [];
  for await (const entry of hotlist(db)) if (entries.push(entry) === limit) break;
  return entries;
}
