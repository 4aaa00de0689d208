import { createHmac, randomUUID } from 'node:crypto';
import { Failure, fieldFailure } from '../../shared/errors';
import type { DeskView } from '../../shared/ipc/office/types';
import type { AuditLog } from './audit-log';
import type { Db, Tables } from './tables';
import { atOnce, readNote, writeNote, writing, type Actor } from './transaction';
import type { Seen, Witness } from './witness';

type Row = Tables['desks'];

/** The note that holds head office's own key, sealed. */
const OFFICE_KEY = 'office key';

function viewOf(row: Row): DeskView {
  return {
    id: row.id,
    name: row.name,
    state: row.revoked_at ? 'revoked' : row.joined_at ? 'joined' : 'invited',
    expiresAt: row.expires_at,
    joinedAt: row.joined_at ?? undefined,
    revokedAt: row.revoked_at ?? undefined,
    isMarked: Boolean(row.is_marked),
    release: row.last_release ?? undefined,
    lastSeenAt: row.last_seen_at ?? undefined,
  };
}

/** The desks that head office serves. They are in the register so that each of its processes knows the same ones. */
export class DeskStore {
  constructor(
    private readonly db: Db,
    private readonly audit: AuditLog,
    private readonly key: Uint8Array,
    private readonly witness: Witness,
  ) {}

  async list(): Promise<DeskView[]> {
    return (
      await this.db.selectFrom('desks').selectAll().orderBy('name').orderBy('expires_at').execute()
    ).map(viewOf);
  }

  async byId(id: string): Promise<DeskView | undefined> {
    const row = await this.db.selectFrom('desks').selectAll().where('id', '=', id).executeTakeFirst();
    return row && viewOf(row);
  }

  async byCredential(credential: string): Promise<DeskView | undefined> {
    const row = await this.db
      .selectFrom('desks')
      .selectAll()
      .where('credential', '=', this.digest(credential))
      .executeTakeFirst();
    return row && viewOf(row);
  }

  /** It takes the place of any unused invitation for that name. */
  invite(name: string, secret: string, expiresAt: string, by: Actor): Promise<void> {
    return writing(this.db, async (transaction) => {
      const standing = await transaction
        .selectFrom('desks')
        .selectAll()
        .where('revoked_at', 'is', null)
        .execute();
      const same = standing.find((desk) => desk.name.toLowerCase() === name.toLowerCase());
      if (same?.joined_at)
        throw fieldFailure(
          'name',
          `A desk called ${same.name} has joined already. Revoke it first, or choose another name`,
        );
      if (same) await transaction.deleteFrom('desks').where('id', '=', same.id).execute();
      await transaction
        .insertInto('desks')
        .values({
          ...{ id: randomUUID(), name, invitation: this.digest(secret), expires_at: expiresAt, is_marked: 0 },
          ...{ credential: null, joined_at: null, revoked_at: null, last_release: null, last_seen_at: null },
        })
        .execute();
      await this.audit.append(transaction, by, { action: 'administered', detail: `desk invited: ${name}` });
    });
  }

  /** Uses the invitation up. The same desk may ask again, since the first answer may not have reached it. */
  join(secret: string, credential: string, at: string): Promise<DeskView> {
    return writing(this.db, async (transaction) => {
      const digest = this.digest(credential);
      const row = await transaction
        .selectFrom('desks')
        .selectAll()
        .where('invitation', '=', this.digest(secret))
        .executeTakeFirst();
      const refuse = (why: string): Failure =>
        new Failure('not-allowed', `${why} Ask an administrator for a new one.`);
      if (!row || row.revoked_at)
        throw refuse(
          'Head office does not know that invitation: it has been withdrawn or replaced, or was copied wrongly.',
        );
      if (row.credential === digest) return viewOf(row);
      if (row.credential) throw refuse('That invitation has been used already.');
      if (row.expires_at <= at) throw refuse('That invitation has expired.');
      const joined = { credential: digest, joined_at: at };
      await transaction.updateTable('desks').set(joined).where('id', '=', row.id).execute();
      await this.audit.append(
        transaction,
        { desk: row.name, operator: 'Nobody signed in', at },
        { action: 'administered', detail: `desk joined: ${row.name}` },
      );
      return viewOf({ ...row, ...joined });
    });
  }

  async revoke(id: string, by: Actor): Promise<void> {
    await this.change(id, { revoked_at: by.at, is_marked: 0 }, 'revoked', by);
    this.witness.note({ revoked: { ...this.witness.read().revoked, [id]: by.at } });
  }

  mark(id: string, isMarked: boolean, by: Actor): Promise<void> {
    return this.change(
      id,
      { is_marked: Number(isMarked) },
      `${isMarked ? 'allowed' : 'no longer allowed'} keys and backups`,
      by,
    );
  }

  async noteSeen(ids: string[], at: string, release?: string): Promise<void> {
    if (ids.length)
      await atOnce(this.db, [
        this.db.updateTable('desks').set({ last_release: release, last_seen_at: at }).where('id', 'in', ids),
      ]);
  }

  /** The first that anyone made is kept, since desks have pinned it. */
  async officeKey(make: () => string): Promise<string> {
    return (
      (await readNote(this.db, OFFICE_KEY)) ??
      writing(this.db, async (transaction) => {
        const key = (await readNote(transaction, OFFICE_KEY)) ?? make();
        await writeNote(transaction, OFFICE_KEY, key);
        return key;
      })
    );
  }

  private change(id: string, changes: Partial<Row>, what: string, by: Actor): Promise<void> {
    return writing(this.db, async (transaction) => {
      const row = await transaction
        .updateTable('desks')
        .set(changes)
        .where('id', '=', id)
        .where('revoked_at', 'is', null)
        .returning('name')
        .executeTakeFirst();
      if (!row)
        throw new Failure(
          'bad-input',
          'That desk has been revoked already, or its invitation has been replaced.',
        );
      await this.audit.append(transaction, by, {
        action: 'administered',
        detail: `desk ${what}: ${row.name}`,
      });
    });
  }

  private digest(secret: string): string {
    return createHmac('sha256', this.key).update(`desk ${secret}`).digest('hex');
  }
}

/** A restore neither lets a revoked desk back in nor shuts out one that joined since. */
export async function carryDesks(present: Db, restored: Db): Promise<void> {
  const [rows, key] = [
    await present.selectFrom('desks').selectAll().execute(),
    await readNote(present, OFFICE_KEY),
  ];
  await writing(restored, async (transaction) => {
    if (key) await writeNote(transaction, OFFICE_KEY, key);
    for (const row of rows) {
      const old = await transaction
        .deleteFrom('desks')
        .where('id', '=', row.id)
        .returningAll()
        .executeTakeFirst();
      const isOldLater = old && (old.revoked_at ?? (old.joined_at && !row.joined_at && !row.revoked_at));
      await transaction
        .insertInto('desks')
        .values(isOldLater ? old : row)
        .execute();
    }
  });
}

/** For when the register that recorded it cannot be read. */
export async function revokeAgain(restored: Db, revoked: Seen['revoked'] = {}): Promise<void> {
  for (const [id, at] of Object.entries(revoked))
    await restored.updateTable('desks').set({ revoked_at: at, is_marked: 0 }).where('id', '=', id).execute();
}

/** One that was unused when the backup was made may have been used since. */
export async function dropInvitations(restored: Db): Promise<void> {
  await restored.deleteFrom('desks').where('joined_at', 'is', null).execute();
}
