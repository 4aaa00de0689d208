/** What a desk has seen of its register, kept outside it: an emptied or older register cannot then pass for the real one. */
export interface Seen {
  /** The newest entry that this desk wrote to the audit log. */
  head?: { seq: number; hash: string };
  /** The last number that it gave from each range. */
  numbers: Record<string, string>;
  /** When it revoked each branch desk, by id. */
  revoked?: Record<string, string>;
}

export interface Witness {
  read(): Seen;
  /** Never fails: the change that it tells of has been made. */
  note(changes: Partial<Seen>): void;
}

/** For practice, and for a register that is only being looked at. */
export const NO_WITNESS: Witness = { read: () => ({ numbers: {} }), note: () => undefined };
