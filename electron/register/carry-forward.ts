// What a restore must not undo: cards exist in the world, and a cancellation or an erasure is a promise to someone.
import { setImmediate as breathe } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { sql, type RawBuilder } from 'kysely';
import { fullName, withoutCard, type Cardholder } from '../../shared/holder/cardholder';
import { isClosure, type Reason } from '../../shared/ipc/cards/types';
import type { Carried } from '../../shared/ipc/data/types';
import { MAX_SHEET_ROWS } from '../../shared/ipc/imports/types';
import type { Waiting } from '../../shared/ipc/people/types';
import { AUDIT_HEAD, QUEUED } from './audit-chain';
import type { AuditLog } from './audit-log';
import { insertBatch, type TableName } from './copy';
import { DamagedRegister } from './damage';
import { carryDesks } from './desks';
import { forget, putHolder } from './holders';
import { addSpentRuns, lastNumbers, spendUpTo, spentRuns } from './numbers';
import { follows, lastEntry, Parting } from './parting';
import type { Db, Tables } from './tables';
import { readNote, writeNote, writing } from './transaction';

type Card = Tables['cards'];

const PAGE = 250;
/** In a row, after which a table is taken to have ended. */
const MOST_DAMAGED_PAGES = 8;
const KEYS = { schemes: 'digest', holders: 'id', cards: 'id', spent_numbers: 'card_number' } as const;
/** A card moves back up this list only when a closed record is reopened. */
const CLOSED = { writing: 0, amending: 0, issued: 0, cancelled: 1, blanked: 2 };

/** A number that is on one card here and on another in the backup. */
export interface GivenTwice {
  cardNumber: string;
  here: string;
  inBackup: string;
}

function nameOn(holder: Card['holder']): string {
  return holder ? fullName(JSON.parse(holder) as Cardholder) : 'someone who has been erased';
}

class Merge {
  readonly carried: Carried = { whole: true, laterCards: 0, cancelled: 0, erased: 0 };
  readonly erased = new Set<string>();
  /** In the present register, though the backup has had them erased. */
  readonly erasedLines: Pick<Waiting, 'batchId' | 'position'>[] = [];
  /** By the id of the card that is left out for it, whose absence is then not damage. */
  readonly givenTwice = new Map<string, GivenTwice>();
  newer: 'present' | 'backup' | 'neither' = 'neither';
  /** Only where neither is the newer. */
  private parting?: Parting;
  private readonly erasedInBackup = new Set<string>();

  constructor(
    private readonly present: Db,
    private readonly restored: Db,
    private readonly restoredLog: AuditLog,
    private readonly isFile: boolean,
    private readonly at: string,
    private readonly onPage: () => void,
  ) {}

  async run(): Promise<void> {
    if (await this.unlessDamaged(() => follows(this.present, this.restored))) this.newer = 'present';
    else if (await this.unlessDamaged(() => follows(this.restored, this.present))) this.newer = 'backup';
    else
      this.parting = await this.unlessDamaged(() =>
        Parting.of(this.present, this.restored, (after) => this.entriesAfter(after)),
      );
    const steps = [
      this.schemes,
      this.numbers,
      this.people,
      this.cards,
      this.batches,
      this.promises,
      () => carryDesks(this.present, this.restored),
      this.log,
    ];
    for (const step of steps) await this.unlessDamaged(() => step.call(this));
    for (const id of this.erased) {
      const wasThere = await writing(this.restored, (transaction) => forget(transaction, id, this.at));
      if (wasThere && !this.erasedInBackup.has(id)) this.carried.erased++;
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
    const key = KEYS[table];
    for await (const rows of this.readable<Tables[Table] & Record<string, string>>(table, key)) {
      const keys = sql.join(rows.map((row) => row[key]));
      const same = sql<
        Tables[Table] & Record<string, string>
      >`select * from ${sql.table(table)} where ${sql.ref(key)} in (${keys})`;
      const olds = new Map((await same.execute(this.restored)).rows.map((row) => [row[key], row]));
      await writing(this.restored, async (transaction) => {
        for (const row of rows) {
          const old = olds.get(row[key]);
          if (!isDeepStrictEqual({ ...row }, { ...old }))
            await this.unlessDamaged(() => take(transaction, row, old));
        }
      });
    }
  }

  /** The rows that can be read, a page at a time. A file's are found by their place in it, since its indexes may be damaged. */
  private async *readable<Row>(table: TableName, key: string, condition = sql`1 = 1`): AsyncGenerator<Row[]> {
    const [name, place] = [sql.table(table), sql.ref(this.isFile ? 'rowid' : key)];
    const rowsWhere = async (where: RawBuilder<unknown>): Promise<(Row & { place?: unknown })[]> =>
      (
        await sql<
          Row & { place?: unknown }
        >`select ${place} as place, * from ${name} where ${where} and ${condition} order by ${place} limit ${PAGE}`.execute(
          this.present,
        )
      ).rows;
    let after: unknown;
    for (let emptyPages = 0; emptyPages < MOST_DAMAGED_PAGES;) {
      const whole = await this.unlessDamaged(() =>
        rowsWhere(after === undefined ? sql`1 = 1` : sql`${place} > ${after}`),
      );
      if (whole ? !whole.length : !this.isFile) return;
      const rows = whole ?? [];
      const from = Number(after ?? 0);
      if (!whole)
        for (let at = from + 1; at <= from + PAGE; at++)
          rows.push(...((await this.unlessDamaged(() => rowsWhere(sql`${place} = ${at}`))) ?? []));
      after = whole ? whole.at(-1)!.place : from + PAGE;
      emptyPages = rows.length ? 0 : emptyPages + 1;
      for (const row of rows) delete row.place;
      if (rows.length) yield rows;
      await this.breathe();
    }
  }

  private entriesAfter(seq: number): AsyncGenerator<Tables['audit'][]> {
    return this.readable('audit', 'seq', sql`seq > ${seq}`);
  }

  private isBackupNewer(cardId: string, holderId: string | null): boolean {
    return this.newer === 'backup' || Boolean(this.parting?.isBackupsChange(cardId, holderId));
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
      const edits = await this.present
        .selectFrom('holder_edits')
        .selectAll()
        .where('holder_id', '=', row.id)
        .execute();
      await transaction.deleteFrom('holder_edits').where('holder_id', '=', row.id).execute();
      for (const edit of edits) await transaction.insertInto('holder_edits').values(edit).execute();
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
      const isOvertaken =
        !advance || (old && row.status === 'cancelled' && isClosure(row.reason ?? undefined));
      if (advance < 0 && this.newer !== 'present') return;
      if (old && isOvertaken && this.isBackupNewer(row.id, row.holder_id)) return;
      if (old && !row.cancelled_at && this.parting?.wasSuspendedInBackup(row.id))
        row.suspended_at ??= old.suspended_at;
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
    const others = transaction.selectFrom('cards').select(['id', 'begun_at', 'holder']).where('id', '<>', id);
    const hasScheme = await transaction
      .selectFrom('schemes')
      .select('digest')
      .where('digest', '=', card.scheme_digest)
      .executeTakeFirst();
    const namesake = await others.where('card_number', '=', card_number).executeTakeFirst();
    if (namesake && this.parting) {
      this.givenTwice.set(id, {
        cardNumber: card_number,
        here: nameOn(holder),
        inBackup: nameOn(namesake.holder),
      });
      return false;
    }
    if (!hasScheme || !(card.status in CLOSED) || namesake) {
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
      const details = JSON.stringify(withoutCard(JSON.parse(holder) as Cardholder));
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
    const open = await this.present.selectFrom('batches').selectAll().execute();
    for (const batch of open) {
      const isInBoth = await this.restored
        .selectFrom('batches')
        .select('id')
        .where('id', '=', batch.id)
        .executeTakeFirst();
      if (!isInBoth && this.newer === 'backup') continue;
      if (!isInBoth) await this.restored.insertInto('batches').values(batch).execute();
      await this.unlessDamaged(() => this.lines(batch.id, Boolean(isInBoth)));
    }
    if (this.newer !== 'present') return;
    const ids = ['', ...open.map(({ id }) => id)];
    await this.restored.deleteFrom('batch_lines').where('batch_id', 'not in', ids).execute();
    await this.restored.deleteFrom('batches').where('id', 'not in', ids).execute();
  }

  /** A batch never gains a line, so one that either copy lacks has been erased. */
  private async lines(batchId: string, isInBoth: boolean): Promise<void> {
    for (let after = 0; after < MAX_SHEET_ROWS; await this.breathe()) {
      const rows = await this.present
        .selectFrom('batch_lines')
        .selectAll()
        .where('batch_id', '=', batchId)
        .where('position', '>', after)
        .orderBy('position')
        .limit(PAGE)
        .execute();
      const last = rows.at(-1)?.position ?? MAX_SHEET_ROWS;
      const span = sql<boolean>`batch_id = ${batchId} and position > ${after} and position <= ${last}`;
      const olds = new Map(
        (await this.restored.selectFrom('batch_lines').selectAll().where(span).execute()).map((line) => [
          line.position,
          line,
        ]),
      );
      const kept = rows.flatMap((row) => {
        const old = olds.get(row.position);
        if (!old && isInBoth) this.erasedLines.push({ batchId, position: row.position });
        if (!old) return isInBoth ? [] : row;
        const isAhead = old.state === 'unfixed' || (old.state !== 'done' && row.card_id);
        return this.newer === 'present' || (this.newer === 'neither' && isAhead) ? row : old;
      });
      for (const { position, card_id } of isInBoth ? rows : [])
        if (card_id && !olds.has(position)) await this.noteIssuedAnyway(card_id);
      await this.restored.deleteFrom('batch_lines').where(span).execute();
      if (kept.length) await this.restored.insertInto('batch_lines').values(kept).execute();
      after = last;
    }
  }

  /** The backup does not say whether their line was erased or closed, so someone must decide. */
  private async noteIssuedAnyway(cardId: string): Promise<void> {
    const card = await this.restored
      .selectFrom('cards')
      .select(['holder', 'cancelled_at'])
      .where('id', '=', cardId)
      .executeTakeFirst();
    if (card?.holder && !card.cancelled_at) (this.carried.issuedAnyway ??= []).push(nameOn(card.holder));
  }

  /** The log tells of each cancellation and erasure a second time, which saves those whose own rows are damaged. */
  private async promises(): Promise<void> {
    const since = this.newer === 'present' ? (await lastEntry(this.restored))!.seq : 0;
    if (!since) {
      const earlier = this.restored.selectFrom('audit').select('holder_id').where('action', '=', 'erased');
      for (const { holder_id } of await earlier.execute()) if (holder_id) this.erasedInBackup.add(holder_id);
      for (const id of this.erasedInBackup) this.erased.add(id);
    }
    const told = new Map<string, Tables['audit']>();
    for await (const entries of this.entriesAfter(since)) {
      for (const entry of entries) {
        const { action, holder_id, card_id } = entry;
        if (action === 'erased' && holder_id) this.erased.add(holder_id);
        if (card_id && action === 'reinstated') told.delete(card_id);
        if (card_id && ['begun', 'suspended', 'cancelled'].includes(action)) told.set(card_id, entry);
      }
    }
    for (const [id, { action, at, detail, holder_id }] of told) {
      if (this.givenTwice.has(id)) continue;
      const card = await this.restored
        .selectFrom('cards')
        .select(['cancelled_at', 'suspended_at'])
        .where('id', '=', id)
        .executeTakeFirst();
      // A newer backup has had these too, and may have had them undone.
      const isOvertaken = this.isBackupNewer(id, holder_id) && (action === 'suspended' || isClosure(detail));
      const isKnown = action === 'begun' || isOvertaken || (action === 'suspended' && card?.suspended_at);
      if (card && (isKnown || card.cancelled_at)) continue;
      this.carried.whole = false;
      if (!card) continue;
      const changes =
        action === 'suspended'
          ? { suspended_at: at }
          : ({ status: 'cancelled', cancelled_at: at, reason: detail as Reason } as const);
      await this.restored.updateTable('cards').set(changes).where('id', '=', id).execute();
      if (action === 'cancelled') this.carried.cancelled++;
    }
  }

  private async log(): Promise<void> {
    if (this.newer !== 'present') return this.parting?.joinLogs(this.restoredLog);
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
  ...given: ConstructorParameters<typeof Merge>
): Promise<Pick<Merge, 'carried' | 'erased' | 'erasedLines' | 'givenTwice' | 'newer'>> {
  const merge = new Merge(...given);
  await merge.run();
  return merge;
}
