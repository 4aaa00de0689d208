import { createHmac } from 'node:crypto';
import { AuditLog } from './audit-log';
import { BatchStore } from './batches';
import { CardStore } from './cards';
import { ClosureStore } from './closures';
import { DeskStore } from './desks';
import { HolderStore } from './holders';
import { SchemeStore } from './scheme-store';
import type { Db } from './tables';
import { NO_WITNESS } from './witness';

/** Who has which card, and all that has been done about it: the same on SQLite and on PostgreSQL. */
export class Register {
  readonly audit: AuditLog;
  readonly schemes: SchemeStore;
  readonly holders: HolderStore;
  readonly cards: CardStore;
  readonly closures: ClosureStore;
  readonly batches: BatchStore;
  readonly desks: DeskStore;
  private closing?: Promise<void>;

  constructor(
    readonly db: Db,
    key: Uint8Array,
    witness = NO_WITNESS,
  ) {
    this.audit = new AuditLog(db, createHmac('sha256', key).update('audit log').digest(), witness);
    this.schemes = new SchemeStore(db, this.audit);
    this.holders = new HolderStore(db, this.audit);
    this.cards = new CardStore(db, this.audit, this.schemes, witness);
    this.closures = new ClosureStore(db, this.audit, this.cards);
    this.batches = new BatchStore(db, this.audit, this.schemes);
    this.desks = new DeskStore(db, this.audit, key, witness);
  }

  /** The same register, for a user whose closing it leaves it open. */
  lent(): Register {
    return Object.assign(Object.create(this) as Register, { close: async () => undefined });
  }

  close(): Promise<void> {
    return (this.closing ??= this.audit.settle().then(() => this.db.destroy()));
  }
}
