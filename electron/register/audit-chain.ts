// An entry's hash needs the one before, which would make every desk wait its turn across the network. So an entry is
// first put in a queue, in the transaction that it tells of, and the queue is chained on afterwards.
import { createHmac, randomBytes } from 'node:crypto';
import { sql } from 'kysely';
import { Failure } from '../../shared/errors';
import type { Db, Tables } from './tables';
import { atOnce, guard, noteWritten, type Step } from './transaction';
import type { Witness } from './witness';

type Row = Tables['audit'];
export type Unchained = Omit<Row, 'seq' | 'hash'>;

export const AUDIT_HEAD = 'audit head';
export const QUEUED = 'audit queued ';
const AT_A_TIME = 500;

let queuedHere = 0;

export interface Head {
  seq: number;
  hash: string;
  /** Whether it was written with the key. */
  isSigned: boolean;
  /** How many queued entries were not, and so are left where they are. */
  forged: number;
}

/** The hashes are keyed, so access to the database is not enough to forge them. */
export class AuditChain {
  constructor(
    private readonly db: Db,
    private readonly key: Uint8Array,
    private readonly witness: Witness,
  ) {}

  queued(entry: Unchained): Step {
    const order = [Date.now(), ++queuedHere].map((number) => String(number).padStart(15, '0')).join('');
    const [name, text] = [QUEUED + order + randomBytes(6).toString('hex'), JSON.stringify(entry)];
    return noteWritten(this.db, name, `${this.mac([name, text])} ${text}`);
  }

  /** Chains on whatever any desk has queued, and gives the head. */
  async catchUp(): Promise<Head> {
    const overtaken = new Failure('conflict', 'Another desk is writing the log.');
    for (;;) {
      // Before the register is read, or what another login adds meanwhile would look like something cut off.
      const seen = this.witness.read().head;
      const notes = await this.db
        .selectFrom('notes')
        .selectAll()
        .where(({ or, eb }) => or([eb('name', '=', AUDIT_HEAD), eb('name', 'like', `${QUEUED}%`)]))
        .execute();
      const stored = notes.find(({ name }) => name === AUDIT_HEAD)?.value ?? '';
      const all = notes.filter(({ name }) => name !== AUDIT_HEAD).sort((a, b) => (a.name < b.name ? -1 : 1));
      const sound = all.filter(({ name, value }) => value.slice(0, 64) === this.mac([name, value.slice(65)]));
      const [seq = '', hash = '', mac] = stored.split(' ');
      const head = {
        seq: Number(seq),
        hash,
        isSigned: mac === this.mac([AUDIT_HEAD, Number(seq), hash]),
        forged: all.length - sound.length,
      };
      if (!sound.length) return head;

      const taken = sound.slice(0, AT_A_TIME);
      // From the head, not the last row, and no earlier than this desk has seen: what is cut off leaves a gap for good.
      const rows = this.chained(
        seen && seen.seq > head.seq ? seen : head,
        taken.map(({ value }) => JSON.parse(value.slice(65)) as Unchained),
      );
      const last = { seq: rows.at(-1)!.seq, hash: rows.at(-1)!.hash };
      const isUnmoved = sql<boolean>`coalesce((select value from notes where name = ${AUDIT_HEAD}), '') = ${stored}`;
      try {
        await atOnce(this.db, [
          guard(this.db, isUnmoved, overtaken),
          this.db.insertInto('audit').values(rows),
          this.db.deleteFrom('notes').where(
            'name',
            'in',
            taken.map(({ name }) => name),
          ),
          noteWritten(
            this.db,
            AUDIT_HEAD,
            `${last.seq} ${last.hash} ${this.mac([AUDIT_HEAD, last.seq, last.hash])}`,
          ),
        ]);
      } catch (error) {
        if (error === overtaken) continue;
        throw error;
      }
      this.witness.note({ head: last });
      if (taken.length === sound.length) return { ...head, ...last, isSigned: true };
    }
  }

  hashOf(
    previous: string,
    { seq, at, desk, operator, action, detail, holder_id, card_id }: Omit<Row, 'hash'>,
  ): string {
    return this.mac([previous, seq, at, desk, operator, action, detail, holder_id, card_id]);
  }

  private chained({ seq, hash }: { seq: number; hash: string }, entries: Unchained[]): Row[] {
    return entries.map((entry) => ({
      ...entry,
      seq: ++seq,
      hash: (hash = this.hashOf(hash, { ...entry, seq })),
    }));
  }

  private mac(fields: unknown[]): string {
    return createHmac('sha256', this.key).update(JSON.stringify(fields)).digest('hex').toUpperCase();
  }
}
