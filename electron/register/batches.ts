import { setImmediate as breathe } from 'node:timers/promises';
import { sql, type Insertable } from 'kysely';
import { Failure } from '../../shared/errors';
import { fullName, type Cardholder } from '../../shared/holder/cardholder';
import type { BatchLine, BatchSummary } from '../../shared/ipc/batches/types';
import type { Scheme } from '../../shared/scheme/scheme';
import { counted } from '../../shared/words';
import type { AuditLog } from './audit-log';
import { beginStoring, dropHalfStored, endStoring, isStoring } from './half-stored';
import { newId } from './holders';
import { keepDefinition, type SchemeStore } from './scheme-store';
import type { Db, Tables } from './tables';
import { guard, readNote, writeNote, writing, type Actor, type Step } from './transaction';

type Line = Tables['batch_lines'];

export interface WaitingLine {
  position: number;
  details: Cardholder;
  /** Set for a renewal, and once a damaged card has put the person in the register. */
  holderId?: string;
  spoilt: boolean;
}

export interface NewLine extends Pick<WaitingLine, 'details' | 'holderId'> {
  /** The row as the importer keeps it, if it still has problems. */
  unfixed?: object;
}

function contentOf({
  details,
  holderId,
  unfixed,
}: NewLine): Pick<Line, 'state' | 'details' | 'holder_id' | 'unfixed'> {
  return {
    state: unfixed ? 'unfixed' : 'waiting',
    details: JSON.stringify(details),
    holder_id: holderId ?? null,
    unfixed: unfixed ? JSON.stringify(unfixed) : null,
  };
}

const alreadyDealtWith = (): Failure =>
  new Failure('conflict', 'That row has been fixed or removed already.');

const AT_A_TIME = 100;
const LINES_TO_A_TRANSACTION = 2000;
const DAMAGED = 'Their first card was damaged';
/** Registers written by 0.1 hold the second. */
const DAMAGED_NOTES = [DAMAGED, 'Their first card was spoilt'];

/** People waiting for cards. A line is tied to its card in the transaction that begins the card, so it gets only one. */
export class BatchStore {
  constructor(
    private readonly db: Db,
    private readonly audit: AuditLog,
    private readonly schemes: SchemeStore,
  ) {}

  /**
   * `seenBatches` is how many there were when the people were checked, so that two desks cannot both import one file.
   * The lines are stored a few at a time, so that other desks go on working, and are nobody's until the last step.
   */
  async create(
    name: string,
    scheme: Scheme,
    people: Iterable<NewLine>,
    seenBatches: number,
    by: Actor,
    onProgress?: (stored: number) => void,
  ): Promise<string> {
    const id = newId();
    const lines: Insertable<Line>[] = [];
    let [position, stored, unfixed] = [0, 0, 0];
    const store = (last?: (transaction: Db) => Promise<void>): Promise<void> =>
      writing(this.db, async (transaction) => {
        if ((await this.count(transaction)) > seenBatches)
          throw new Failure(
            'conflict',
            'Another batch was imported just now. Try again, to check this file against it.',
          );
        if (!stored) await beginStoring(transaction, id);
        else if (!(await isStoring(transaction, id)))
          throw new Failure(
            'conflict',
            'Another import, or an erasure, came between. Nothing was stored: try again.',
          );
        while (lines.length)
          await transaction.insertInto('batch_lines').values(lines.splice(0, AT_A_TIME)).execute();
        stored = position;
        await last?.(transaction);
      });
    try {
      for (const person of people) {
        if (person.unfixed) unfixed++;
        lines.push(Object.assign(contentOf(person), { batch_id: id, position: ++position }));
        if (position % AT_A_TIME) continue;
        if (lines.length === LINES_TO_A_TRANSACTION) await store();
        await breathe();
        onProgress?.(position);
      }
      onProgress?.(position);
      await store(async (transaction) => {
        await transaction
          .insertInto('batches')
          .values({ id, name, scheme_digest: await keepDefinition(transaction, scheme), created_at: by.at })
          .execute();
        await endStoring(transaction);
        const detail = `${position - unfixed} people${unfixed ? `, and ${counted(unfixed, 'row')} to fix` : ''}`;
        await this.audit.append(transaction, by, { action: 'imported', detail });
      });
      return id;
    } catch (error) {
      // If this fails too, the next import or erasure does it.
      if (stored)
        await writing(
          this.db,
          async (transaction) => (await isStoring(transaction, id)) && dropHalfStored(transaction),
        ).catch(() => undefined);
      throw error;
    }
  }

  async count(db = this.db): Promise<number> {
    return (await db.selectFrom('batches').select('id').execute()).length;
  }

  /** Newest first. */
  async summaries(id?: string): Promise<BatchSummary[]> {
    const all = this.db.selectFrom('batches').selectAll().orderBy('created_at', 'desc');
    const summaries = [];
    for (const batch of await (id ? all.where('id', '=', id) : all).execute()) {
      const counts = await this.db
        .selectFrom('batch_lines')
        .select(['state', sql<number>`count(*)`.as('lines')])
        .where('batch_id', '=', batch.id)
        .groupBy('state')
        .execute();
      const of = (...states: Line['state'][]): number =>
        counts.reduce((sum, { state, lines }) => sum + (states.includes(state) ? Number(lines) : 0), 0);
      summaries.push({
        id: batch.id,
        name: batch.name,
        schemeName: (await this.schemes.byDigest(batch.scheme_digest)).name,
        createdAt: batch.created_at,
        total: of('waiting', 'skipped', 'begun', 'done'),
        done: of('done'),
        skipped: of('skipped'),
        unfinished: of('begun'),
        unfixed: of('unfixed'),
      });
    }
    return summaries;
  }

  async byId(id: string): Promise<{ scheme: Scheme; createdAt: string }> {
    const row = await this.db
      .selectFrom('batches')
      .innerJoin('schemes', 'digest', 'scheme_digest')
      .select(['digest', 'definition', 'created_at'])
      .where('id', '=', id)
      .executeTakeFirst();
    if (!row) throw new Failure('bad-input', 'That batch has been closed.');
    return { scheme: this.schemes.fromDefinition(row.digest, row.definition), createdAt: row.created_at };
  }

  async lines(
    id: string,
    state: Line['state'],
    limit: number,
  ): Promise<(WaitingLine & BatchLine & { cardId?: string })[]> {
    const rows = await this.db
      .selectFrom('batch_lines')
      .leftJoin('cards', 'cards.id', 'card_id')
      .selectAll('batch_lines')
      .select('card_number')
      .where('batch_id', '=', id)
      .where('state', '=', state)
      .orderBy('position')
      .limit(limit)
      .execute();
    return rows.map(({ position, details: json, holder_id, card_id, card_number, note }) => {
      const details = JSON.parse(json!) as Cardholder;
      return {
        position,
        details,
        name: fullName(details),
        holderId: holder_id ?? undefined,
        cardId: card_id ?? undefined,
        cardNumber: card_number ?? undefined,
        note: note ?? undefined,
        spoilt: DAMAGED_NOTES.includes(note ?? ''),
      };
    });
  }

  async unfixed(
    id: string,
    { position, from = 0, limit = 2 ** 31 - 1 }: { position?: number; from?: number; limit?: number } = {},
  ): Promise<{ position: number; details: Cardholder; unfixed: object }[]> {
    const rows = await this.db
      .selectFrom('batch_lines')
      .select(['position', 'details', 'unfixed'])
      .where('batch_id', '=', id)
      .where('state', '=', 'unfixed')
      .$if(position !== undefined, (query) => query.where('position', '=', position!))
      .orderBy('position')
      .limit(limit)
      .offset(from)
      .execute();
    return rows.map((row) => ({
      position: row.position,
      details: JSON.parse(row.details!) as Cardholder,
      unfixed: JSON.parse(row.unfixed!) as object,
    }));
  }

  /** The line keeps its place, since a restore relies on a batch never gaining one. */
  mend(id: string, position: number, line: NewLine, by: Actor): Promise<void> {
    return writing(this.db, async (transaction) => {
      const { numUpdatedRows } = await transaction
        .updateTable('batch_lines')
        .set(contentOf(line))
        .where('batch_id', '=', id)
        .where('position', '=', position)
        .where('state', '=', 'unfixed')
        .executeTakeFirst();
      if (!numUpdatedRows) throw alreadyDealtWith();
      if (!line.unfixed)
        await this.audit.append(transaction, by, {
          action: 'imported',
          detail: '1 person, from a row that was fixed',
        });
    });
  }

  removeUnfixed(id: string, position: number, by: Actor): Promise<void> {
    return writing(this.db, async (transaction) => {
      const { numDeletedRows } = await transaction
        .deleteFrom('batch_lines')
        .where('batch_id', '=', id)
        .where('position', '=', position)
        .where('state', '=', 'unfixed')
        .executeTakeFirst();
      if (!numDeletedRows) throw alreadyDealtWith();
      await this.audit.append(transaction, by, {
        action: 'erased',
        detail: 'a batch’s row that was never fixed',
      });
    });
  }

  async onlyWaitingAt(id: string, position: number): Promise<Cardholder | undefined> {
    const line = await this.db
      .selectFrom('batch_lines')
      .select('details')
      .where('batch_id', '=', id)
      .where('position', '=', position)
      .where('holder_id', 'is', null)
      .executeTakeFirst();
    return line?.details ? (JSON.parse(line.details) as Cardholder) : undefined;
  }

  /** Fails if another reader or desk has taken the line, which undoes the card that was being begun. */
  claimed(id: string, position: number, card: { id: string; holderId?: string }, sealedPin?: string): Step[] {
    const isWaiting = sql<boolean>`exists (select 1 from batch_lines where batch_id = ${id} and position = ${position} and state = 'waiting')`;
    return [
      guard(this.db, isWaiting, new Failure('conflict', 'Another desk has just taken this person.')),
      this.db
        .updateTable('batch_lines')
        .set({
          state: 'begun',
          card_id: card.id,
          holder_id: card.holderId,
          card_order: sql`(select coalesce(max(card_order), 0) + 1 from batch_lines where batch_id = ${id})`,
          sealed_pin: sealedPin ?? null,
        })
        .where('batch_id', '=', id)
        .where('position', '=', position),
    ];
  }

  async skip(id: string, position: number, note: string): Promise<void> {
    await writing(this.db, (transaction) =>
      transaction
        .updateTable('batch_lines')
        .set({ state: 'skipped', note })
        .where('batch_id', '=', id)
        .where('position', '=', position)
        .where('state', '=', 'waiting')
        .execute(),
    );
  }

  async retrySkipped(id: string): Promise<void> {
    await writing(this.db, (transaction) =>
      transaction
        .updateTable('batch_lines')
        .set({ state: 'waiting', note: null })
        .where('batch_id', '=', id)
        .where('state', '=', 'skipped')
        .execute(),
    );
  }

  /** The finished cards, in the order that they were made, which is the order of the pile. */
  async finished(
    id: string,
    from = 0,
    limit = 2 ** 31 - 1,
  ): Promise<{ cardId: string; sealedPin?: string }[]> {
    const rows = await this.db
      .selectFrom('batch_lines')
      .select(['card_id', 'sealed_pin'])
      .where('batch_id', '=', id)
      .where('state', '=', 'done')
      .orderBy('card_order')
      .limit(limit)
      .offset(from)
      .execute();
    return rows.map(({ card_id, sealed_pin }) => ({ cardId: card_id!, sealedPin: sealed_pin ?? undefined }));
  }

  /** Its PINs, the people still waiting and the rows still to fix go with it. The cards stay in the register. */
  close(id: string, by: Actor): Promise<void> {
    return writing(this.db, async (transaction) => {
      await transaction.deleteFrom('batch_lines').where('batch_id', '=', id).execute();
      await transaction.deleteFrom('batches').where('id', '=', id).execute();
      await this.audit.append(transaction, by, { action: 'erased', detail: 'a closed batch' });
    });
  }

  async headings(schemeId: string): Promise<Map<string, string>> {
    return new Map(
      JSON.parse((await readNote(this.db, `headings ${schemeId}`)) ?? '[]') as [string, string][],
    );
  }

  async rememberHeading(schemeId: string, [heading, field]: [string, string]): Promise<void> {
    const headings = (await this.headings(schemeId)).set(heading, field);
    if (heading)
      await writing(this.db, (transaction) =>
        writeNote(transaction, `headings ${schemeId}`, JSON.stringify([...headings])),
      );
  }
}

/** However and wherever a batch's card is finished, its line is done. The register has the details from here on. */
export function lineFinished(db: Db, cardId: string): Step {
  return db
    .updateTable('batch_lines')
    .set({ state: 'done', details: null, note: null })
    .where('card_id', '=', cardId);
}

/** A card cancelled before it was finished puts its person back in the queue, without its number, which is spent. */
export function lineSpoilt(db: Db, cardId: string, cardNumber: string): Step {
  const member = `"cardNumber":"${cardNumber}"`;
  const details = sql<string>`replace(replace(details, ${`${member},`}, ''), ${`,${member}`}, '')`;
  return db
    .updateTable('batch_lines')
    .set({ state: 'waiting', details, card_id: null, card_order: null, sealed_pin: null, note: DAMAGED })
    .where('card_id', '=', cardId)
    .where('state', '=', 'begun');
}
