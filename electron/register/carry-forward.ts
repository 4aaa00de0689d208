// What a restore must not undo: cards exist in the world, and a cancellation or an erasure is a promise to someone.
import { setImmediate as breathe } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { sql } from 'kysely';
import type { Cardholder } from '../../shared/holder/cardholder';
import type { Carried } from '../../shared/ipc/data/types';
import { AUDIT_HEAD, QUEUED } from './audit-chain';
import { everyRow, insertBatch } from './copy';
import { DamagedRegister } from './damage';
import { forget, putHolder } from './holders';
import { addSpentRuns, lastNumbers, spendUpTo, spentRuns } from './numbers';
import type { Db, Tables } from './tables';
import { readNote, writeNote, writing } from './transaction';

type Card = Tables['cards'];

const PAGE = 250;
const KEYS = { schemes: 'digest', holders: 'id', cards: 'id', spent_numbers: 'card_number' } as const;
/** A card only ever moves down this list. */
const CLOSED = { writing: 0, amending: 0, issued: 0, cancelled: 1, blanked: 2 };

export function lastEntry(db: Db): Promise<Tables['audit'] | undefined> {
  return db.selectFrom('audit').selectAll().orderBy('seq', 'desc').limit(1).executeTakeFirst();
}

/** Whether `later` is `earlier`, with only more done to it. */
async function follows(later: Db, earlier: Db): Promise<boolean> {
  const last = await lastEntry(earlier);
  const same = later
    .selectFrom('audit')
    .select('seq')
    .where('seq', '=', last?.seq ?? 0)
    .where('hash', '=', last?.hash ?? '');
  return Boolean(await same.executeTakeFirst());
}

class Merge {
  readonly carried: Carried = { whole: true, laterCards: 0, cancelled: 0, erased: 0 };
  private readonly erased = new Set<string>();
  private newer: 'present' | 'backup' | 'neither' = 'neither';

  constructor(
    private readonly present: Db,
    private readonly restored: Db,
    private readonly at: string,
    private readonly onPage: () => void,
  ) {}

  async run(): Promise<void> {
    if (await this.unlessDamaged(() => follows(this.present, this.restored))) this.newer = 'present';
    else if (await this.unlessDamaged(() => follows(this.restored, this.present))) this.newer = 'backup';
    const steps = [
      this.schemes,
      this.numbers,
      this.people,
      this.cards,
      this.batches,
      this.erasures,
      this.log,
    ];
    for (const step of steps) await this.unlessDamaged(() => step.call(this));
    for (const id of this.erased) {
      if (await writing(this.restored, (transaction) => forget(transaction, id, this.at)))
        this.carried.erased++;
      await this.breathe();
    }
  }

  private async unlessDamaged<T>(work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof DamagedRegister || error instanceof SyntaxError)) throw error;
      this.carried.whole = false;
      return undefined;
    }
  }

  private async breathe(): Promise<void> {
    await breathe();
    this.onPage();
  }

  /** Each of the present's rows that can be read and that differs from the backup's, which is given beside it. */
  private async eachChanged<Table extends keyof typeof KEYS>(
    table: Table,
    take: (transaction: Db, row: Tables[Table], old?: Tables[Table]) => Promise<unknown>,
  ): Promise<void> {
    const [name, key] = [sql.table(table), sql.ref(KEYS[table])];
    const rowsOf = async (db: Db, keys: string[]): Promise<(Tables[Table] & Record<string, string>)[]> =>
      (
        await sql<
          Tables[Table] & Record<string, string>
        >`select * from ${name} where ${key} in (${sql.join(keys)})`.execute(db)
      ).rows;
    for (let after = ''; ;) {
      const page = sql<{
        key: string;
      }>`select ${key} as key from ${name} where ${key} > ${after} order by ${key} limit ${PAGE}`;
      const keys = (await page.execute(this.present)).rows.map((row) => row.key);
      if (!keys.length) return;
      after = keys.at(-1)!;
      const all = await this.unlessDamaged(() => rowsOf(this.present, keys));
      const rows = all ?? [];
      if (!all)
        for (const one of keys)
          rows.push(...((await this.unlessDamaged(() => rowsOf(this.present, [one]))) ?? []));
      const olds = new Map((await rowsOf(this.restored, keys)).map((row) => [row[KEYS[table]], row]));
      await writing(this.restored, async (transaction) => {
        for (const row of rows) {
          const old = olds.get(row[KEYS[table]]);
          if (!isDeepStrictEqual({ ...row }, { ...old }))
            await this.unlessDamaged(() => take(transaction, row, old));
        }
      });
      await this.breathe();
    }
  }

  private schemes(): Promise<void> {
    return this.eachChanged(
      'schemes',
      async (transaction, row, old) => old ?? transaction.insertInto('schemes').values(row).execute(),
    );
  }

  private async numbers(): Promise<void> {
    await this.eachChanged('spent_numbers', (transaction, row) =>
      transaction.insertInto('spent_numbers').values(row).execute(),
    );
    await addSpentRuns(this.restored, await spentRuns(this.present));
    await spendUpTo(this.restored, await lastNumbers(this.present));
  }

  private people(): Promise<void> {
    return this.eachChanged('holders', async (transaction, row, old) => {
      if (old && (old.revision > row.revision || this.newer === 'backup')) return;
      await putHolder(transaction, row);
      if (old?.revision === row.revision) return;
      const photo = await this.present
        .selectFrom('photos')
        .selectAll()
        .where('holder_id', '=', row.id)
        .executeTakeFirst();
      await transaction.deleteFrom('photos').where('holder_id', '=', row.id).execute();
      if (photo) await transaction.insertInto('photos').values(photo).execute();
    });
  }

  private cards(): Promise<void> {
    return this.eachChanged('cards', async (transaction, row, old) => {
      if (old && !old.holder_id !== !row.holder_id) this.erased.add((old.holder_id ?? row.holder_id)!);
      const advance = old ? CLOSED[row.status] - CLOSED[old.status] : 1;
      if (advance < 0 || (!advance && this.newer === 'backup')) return;
      if (!(await this.makeWayFor(transaction, row))) return;
      await transaction
        .insertInto('cards')
        .values(row)
        .onConflict((conflict) => conflict.column('id').doUpdateSet(row))
        .execute();
      if (!old) this.carried.laterCards++;
      else if (row.cancelled_at && !old.cancelled_at) this.carried.cancelled++;
    });
  }

  /** False where the card cannot be taken, and only its number is. */
  private async makeWayFor(transaction: Db, card: Card): Promise<boolean> {
    const { id, card_number, uid, holder_id, holder, begun_at } = card;
    const others = transaction.selectFrom('cards').select(['id', 'begun_at']).where('id', '<>', id);
    const hasScheme = await transaction
      .selectFrom('schemes')
      .select('digest')
      .where('digest', '=', card.scheme_digest)
      .executeTakeFirst();
    if (
      !hasScheme ||
      !(card.status in CLOSED) ||
      (await others.where('card_number', '=', card_number).executeTakeFirst())
    ) {
      await transaction
        .insertInto('spent_numbers')
        .values({ card_number })
        .onConflict((conflict) => conflict.doNothing())
        .execute();
      return (this.carried.whole = false);
    }
    // Their own row could not be read, but the card has their details.
    if (
      holder_id &&
      holder &&
      !(await transaction.selectFrom('holders').select('id').where('id', '=', holder_id).executeTakeFirst())
    ) {
      const details = JSON.stringify({
        ...(JSON.parse(holder) as Cardholder),
        cardNumber: undefined,
        expiry: undefined,
      });
      await putHolder(transaction, {
        id: holder_id,
        details,
        revision: 1,
        created_at: begun_at,
        last_card_ends: card.expiry,
      });
    }
    // Registers that have gone separate ways may each have a card on one chip. The later is the one that it holds.
    const rival =
      this.newer === 'neither' &&
      card.status !== 'blanked' &&
      (await others.where('uid', '=', uid).where('status', '<>', 'blanked').executeTakeFirst());
    if (rival && rival.begun_at > begun_at) card.status = 'blanked';
    else if (rival)
      await transaction.updateTable('cards').set({ status: 'blanked' }).where('id', '=', rival.id).execute();
    return true;
  }

  /** A line that has had its card must not get another, and one that was erased or closed must not come back. */
  private async batches(): Promise<void> {
    if (this.newer === 'backup') return;
    const tables = ['batches', 'batch_lines'] as const;
    if (this.newer === 'present' && this.carried.whole) {
      // Read through first: if any of it is damaged, the backup's must still be there.
      const pages = everyRow(this.present, [...tables]);
      while (!(await pages.next()).done) await this.breathe();
      for (const table of tables) await this.restored.deleteFrom(table).execute();
    }
    for await (const { table, rows } of everyRow(this.present, [...tables])) {
      const insert = this.restored.insertInto(table).values(rows as never);
      await (
        table === 'batches'
          ? insert.onConflict((conflict) => conflict.doNothing())
          : insert.onConflict((conflict) =>
              conflict
                .columns(['batch_id', 'position'])
                .doUpdateSet(
                  Object.fromEntries(
                    Object.keys(rows[0]!).map((column) => [column, sql.ref(`excluded.${column}`)]),
                  ),
                )
                .where(sql<boolean>`batch_lines.state <> 'done' and excluded.card_id is not null`),
            )
      ).execute();
      await this.breathe();
    }
  }

  /** For a person whose cards could not tell of it. */
  private async erasures(): Promise<void> {
    if (this.newer === 'present' && this.carried.whole) return;
    for (const db of [this.restored, this.present]) {
      const entries = db.selectFrom('audit').select('holder_id').where('action', '=', 'erased');
      for (const { holder_id } of await entries.execute()) if (holder_id) this.erased.add(holder_id);
    }
  }

  private async log(): Promise<void> {
    if (this.newer !== 'present') return;
    const { seq: end } = (await lastEntry(this.restored))!;
    try {
      const head = await readNote(this.present, AUDIT_HEAD);
      const last = Number(head?.split(' ')[0] ?? 0);
      for (let after = end; after < last; after += PAGE) {
        const rows = await this.present
          .selectFrom('audit')
          .selectAll()
          .where('seq', '>', after)
          .where('seq', '<=', Math.min(after + PAGE, last))
          .execute();
        if (rows.length) await insertBatch(this.restored, { table: 'audit', rows });
        await this.breathe();
      }
      if (last <= end) return;
      await writeNote(this.restored, AUDIT_HEAD, head);
      // What was queued when the backup was made is among the entries that came after.
      await this.restored.deleteFrom('notes').where('name', 'like', `${QUEUED}%`).execute();
    } catch (error) {
      await this.restored.deleteFrom('audit').where('seq', '>', end).execute();
      throw error;
    }
  }
}

/** Brings into a restored register all of the present one's people, cards, batches and log that can be read. */
export async function carryForward(
  present: Db,
  restored: Db,
  at: string,
  onPage: () => void,
): Promise<Carried> {
  const merge = new Merge(present, restored, at, onPage);
  await merge.run();
  return merge.carried;
}
