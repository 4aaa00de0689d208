// What has happened to people and cards. The audit log gives the order, and the register the details as they are now.
import { setImmediate as breathe } from 'node:timers/promises';
import { sql } from 'kysely';
import { Failure } from '../../shared/errors';
import type { Cardholder } from '../../shared/holder/cardholder';
import type { Closure } from '../../shared/ipc/cards/types';
import type { HolderSummary } from '../../shared/ipc/people/types';
import { FEED_KINDS, type FeedKind } from '../../shared/ipc/systems/types';
import type { Scheme } from '../../shared/scheme/scheme';
import type { Register } from './register';
import { PRESENT_CARD_FIRST } from './search';
import type { Db, Tables } from './tables';

const PAGE = 500;
export const START = '0';

/** An entry's hash is part of its cursor, so that one from before a restore is not taken for another entry's. */
async function placeOf(db: Db, cursor: string): Promise<number> {
  if (cursor === START) return 0;
  const [, seq, hash = ''] = /^(\d{1,9})-([0-9a-f]{8})$/i.exec(cursor) ?? [];
  if (!seq)
    throw new Failure('bad-input', `“${cursor}” is not a cursor. Give the one that the last run printed.`);
  const entry = await db.selectFrom('audit').select('hash').where('seq', '=', Number(seq)).executeTakeFirst();
  if (entry?.hash.toLowerCase().startsWith(hash.toLowerCase())) return Number(seq);
  throw new Failure(
    'bad-input',
    'That cursor is not from this register, or a backup has been restored since. Start again from the beginning.',
  );
}

export interface FeedEntry {
  cursor: string;
  at: string;
  personId: string;
  kind: FeedKind;
  reason?: string;
  cardNumber?: string;
  /** Undefined once they have been erased. */
  person?: {
    details: Cardholder;
    closed?: Closure;
    card?: NonNullable<HolderSummary['card']> & { uid: string };
    scheme?: Scheme;
  };
}

/** Oldest first. The cursor is checked before anything is given. */
export async function feedSince(
  { db, audit, schemes }: Register,
  cursor: string,
): Promise<AsyncGenerator<FeedEntry>> {
  await audit.list({}, 1);
  const start = await placeOf(db, cursor);
  const present = sql`(select id from cards where cards.holder_id = audit.holder_id order by ${PRESENT_CARD_FIRST} limit 1)`;
  return (async function* () {
    for (let after = start; ; await breathe()) {
      const { rows } = await sql<
        Pick<Tables['audit'], 'seq' | 'hash' | 'at' | 'detail'> &
          Pick<
            Tables['cards'],
            'card_number' | 'expiry' | 'status' | 'suspended_at' | 'uid' | 'scheme_digest'
          > & {
            action: FeedKind;
            person: string;
            details: string | null;
            closed: Closure | null;
            named: string | null;
          }
      >`select seq, hash, at, action, detail, audit.holder_id as person, details, closed,
          (select card_number from cards where id = audit.card_id) as named,
          card_number, expiry, status, suspended_at, uid, scheme_digest
        from audit left join holders on holders.id = audit.holder_id left join cards as present on present.id = ${present}
        where seq > ${after} and audit.holder_id is not null and action in (${sql.join(FEED_KINDS)}) order by seq limit ${PAGE}`.execute(
        db,
      );
      for (const row of rows) {
        const { card_number: cardNumber, expiry, status, uid } = row;
        const card = cardNumber
          ? { cardNumber, expiry, status, uid, suspendedAt: row.suspended_at ?? undefined }
          : undefined;
        yield {
          cursor: `${row.seq}-${row.hash.slice(0, 8)}`,
          at: row.at,
          personId: row.person,
          kind: row.action,
          ...(row.details && {
            reason: row.action === 'cancelled' || row.action === 'closed' ? row.detail : undefined,
            cardNumber: row.named ?? card?.cardNumber,
            person: {
              details: JSON.parse(row.details) as Cardholder,
              closed: row.closed ?? undefined,
              card,
              scheme: card && (await schemes.byDigest(row.scheme_digest)),
            },
          }),
        };
      }
      if (rows.length < PAGE) return;
      after = rows.at(-1)!.seq;
    }
  })();
}
