// A register and a backup that were once the same, and have each been used since: one backup was restored, and now a later one is.
import type { AuditLog } from './audit-log';
import type { Db, Tables } from './tables';

type Entry = Tables['audit'];
type Pages = (after: number) => AsyncIterable<Entry[]>;

const PAGE = 1000;

const contentOf = ({ at, desk, operator, action, detail, holder_id, card_id }: Entry): string =>
  JSON.stringify([at, desk, operator, action, detail, holder_id, card_id]);

/** The card that it changed, or the person all of whose cards it did. */
function subjectOf({ action, holder_id, card_id }: Entry): string | null {
  if (action === 'closed' || action === 'reopened') return holder_id;
  return action === 'failed' ? null : card_id;
}

async function hashAt(db: Db, seq: number): Promise<string | undefined> {
  return (await db.selectFrom('audit').select('hash').where('seq', '=', seq).executeTakeFirst())?.hash;
}

export function lastEntry(db: Db): Promise<Entry | undefined> {
  return db.selectFrom('audit').selectAll().orderBy('seq', 'desc').limit(1).executeTakeFirst();
}

/** Whether `later` is `earlier`, with only more done to it. */
export async function follows(later: Db, earlier: Db): Promise<boolean> {
  const last = await lastEntry(earlier);
  return last !== undefined && last.hash === (await hashAt(later, last.seq));
}

/** Each hash covers all before it, so the logs agree up to one place and never after. */
async function lastShared(present: Db, backup: Db): Promise<number> {
  let [shared, apart] = [0, ((await lastEntry(backup))?.seq ?? 0) + 1];
  while (apart - shared > 1) {
    const seq = Math.floor((shared + apart) / 2);
    const hash = await hashAt(backup, seq);
    if (hash && hash === (await hashAt(present, seq))) shared = seq;
    else apart = seq;
  }
  return shared;
}

export class Parting {
  private since = 0;
  /** An earlier restore may have given both the same entry, in different places. */
  private readonly inBoth = new Set<string>();
  private readonly changedHere = new Set<string | null>();
  private readonly changedInBackup = new Set<string | null>();
  private readonly suspendedInBackup = new Set<string | null>();

  private constructor(
    private readonly backup: Db,
    private readonly presentEntries: Pages,
  ) {}

  static async of(present: Db, backup: Db, presentEntries: Pages): Promise<Parting> {
    const parting = new Parting(backup, presentEntries);
    parting.since = await lastShared(present, backup);
    await parting.compare();
    return parting;
  }

  /** Whether the backup has changed this card since they parted, and the present register has not. */
  isBackupsChange(cardId: string, holderId: string | null): boolean {
    const isIn = (changed: Set<string | null>): boolean =>
      changed.has(cardId) || (holderId !== null && changed.has(holderId));
    // With no entry in common, the present log may simply have been deleted.
    return this.since > 0 && isIn(this.changedInBackup) && !isIn(this.changedHere);
  }

  wasSuspendedInBackup(cardId: string): boolean {
    return this.suspendedInBackup.has(cardId);
  }

  /** Puts the present register's own entries after the backup's, so that history and the feed have both. */
  async joinLogs(log: AuditLog): Promise<void> {
    let before: Entry | undefined;
    for await (const page of this.presentEntries(this.since)) {
      const own: [Entry, string][] = [];
      for (const entry of page) {
        const previous =
          before?.seq === entry.seq - 1 ? before.hash : await hashAt(this.backup, entry.seq - 1);
        if (!this.inBoth.has(contentOf(entry))) own.push([entry, previous ?? '']);
        before = entry;
      }
      await log.adopt(own);
    }
  }

  private async compare(): Promise<void> {
    const backups = new Map<string, Entry>();
    for (let after: number | undefined = this.since; after !== undefined;) {
      const page: Entry[] = await this.backup
        .selectFrom('audit')
        .selectAll()
        .where('seq', '>', after)
        .orderBy('seq')
        .limit(PAGE)
        .execute();
      for (const entry of page) backups.set(contentOf(entry), entry);
      after = page[PAGE - 1]?.seq;
    }
    for await (const page of this.presentEntries(this.since))
      for (const entry of page) {
        if (backups.delete(contentOf(entry))) this.inBoth.add(contentOf(entry));
        else this.changedHere.add(subjectOf(entry));
      }
    for (const entry of backups.values()) {
      this.changedInBackup.add(subjectOf(entry));
      if (entry.action === 'suspended') this.suspendedInBackup.add(entry.card_id);
    }
  }
}
