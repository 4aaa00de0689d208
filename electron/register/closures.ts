import { sql } from 'kysely';
import { Failure } from '../../shared/errors';
import { CLOSURES, REASONS, takesSupervisor, type Closure } from '../../shared/ipc/cards/types';
import type { AppliedList } from '../../shared/ipc/systems/types';
import type { AuditLog } from './audit-log';
import { LIVE, NOT_CLOSED, type CardStore } from './cards';
import { cardsChanged, revised } from './holders';
import type { Db } from './tables';
import { inTurn, writing, type Actor } from './transaction';

/** Closing a record cancels its cards. Reopening it brings back those, and no others. */
export class ClosureStore {
  constructor(
    private readonly db: Db,
    private readonly audit: AuditLog,
    private readonly cards: CardStore,
  ) {}

  /** All or none. Passes over anyone who has been erased, or closed for that reason already. Gives how many were closed. */
  async close(ids: string[], reason: Closure, by: Actor, listName?: string): Promise<number> {
    let closed = 0;
    await writing(this.db, async (transaction) => {
      for (const id of new Set(ids)) {
        const row = await transaction
          .selectFrom('holders')
          .select(['revision', 'closed'])
          .where('id', '=', id)
          .executeTakeFirst();
        if (!row || (row.closed && listName)) continue;
        // Or a clerk could get round the supervisor by calling it a move.
        if (row.closed && takesSupervisor(row.closed) && !takesSupervisor(reason))
          throw new Failure(
            'conflict',
            `This record is closed already (${REASONS[row.closed].toLowerCase()}). A supervisor must reopen it first.`,
          );
        // A closed record may have a new card that is half-written.
        await this.cards.cancelAllOf(transaction, id, reason, by);
        if (row.closed === reason) continue;
        const changes = {
          closed: reason,
          ...(!row.closed && { closed_at: by.at }),
          closed_by: listName ? `${by.at} ${listName}` : null,
        };
        await inTurn(transaction, [
          ...revised(transaction, { id, revision: row.revision }, changes),
          this.audit.entry(by, { action: 'closed', holderId: id, detail: reason }),
        ]);
        closed++;
      }
    });
    await this.audit.settle();
    return closed;
  }

  reopen(id: string, by: Actor): Promise<number> {
    return this.reopenWhere('id', id, by);
  }

  /** Passes over anyone who has had a new card since. Gives how many were reopened. */
  undoList(listId: string, by: Actor): Promise<number> {
    return this.reopenWhere('closed_by', listId, by);
  }

  /** Newest first. */
  async lists(): Promise<AppliedList[]> {
    const rows = await this.db
      .selectFrom('holders')
      .select(['closed_by', 'closed', sql<number>`count(*)`.as('people')])
      .where('closed_by', 'is not', null)
      .groupBy(['closed_by', 'closed'])
      .orderBy('closed_by', 'desc')
      .execute();
    return rows.map(({ closed_by, closed, people }) => {
      const [at, ...name] = closed_by!.split(' ');
      return { id: closed_by!, at: at!, name: name.join(' '), reason: closed!, people: Number(people) };
    });
  }

  private async reopenWhere(column: 'id' | 'closed_by', value: string, by: Actor): Promise<number> {
    const count = await writing(this.db, async (transaction) => {
      const people = await transaction
        .selectFrom('holders')
        .select(['id', 'revision', 'closed_at'])
        .where(column, '=', value)
        .where('closed', 'is not', null)
        .execute();
      for (const { closed_at, ...person } of people) {
        const holderId = person.id;
        const begunSince = transaction
          .selectFrom('cards')
          .select('id')
          .where('holder_id', '=', holderId)
          .where('status', 'in', LIVE);
        // A card that was never finished stays cancelled, as does one whose successor is half-written.
        const theirs = await transaction
          .selectFrom('cards')
          .select(['id', 'pending', 'suspended_at'])
          .where('holder_id', '=', holderId)
          .where('status', '=', 'cancelled')
          .where('cancelled_at', '=', closed_at ?? '')
          .where('reason', 'in', CLOSURES)
          .where('issued_at', 'is not', null)
          .where(({ not, exists }) => not(exists(begunSince)))
          .execute();
        await inTurn(transaction, [
          ...revised(transaction, person, NOT_CLOSED),
          this.audit.entry(by, { action: 'reopened', holderId }),
          ...theirs.flatMap(({ id, pending, suspended_at }) => [
            transaction
              .updateTable('cards')
              .set({ status: pending ? 'amending' : 'issued', cancelled_at: null, reason: null })
              .where('id', '=', id),
            this.audit.entry(by, { action: suspended_at ? 'suspended' : 'reinstated', holderId, cardId: id }),
          ]),
          cardsChanged(transaction, holderId),
        ]);
      }
      return people.length;
    });
    await this.audit.settle();
    return count;
  }
}
