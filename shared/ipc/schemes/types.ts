import type { Hex } from '../../bytes';
import type { FileSettings, KeyType } from '../../card/image';
import type { CommsMode } from '../../card/rights';
import type { Format } from '../../citizen/profile';
import type { Scheme } from '../../scheme/scheme';

export interface PublishedVersion {
  scheme: Scheme;
  publishedAt: string;
  /** How many cards were begun under it. */
  cards: number;
}

export interface Reach {
  /** Cards that have not been cancelled. */
  cards: number;
  /** People waiting in batches, which keep the version that they were made under. */
  waiting: number;
}

export interface ReviewedChange {
  /** A service's name, or a part of the editor. */
  where: string;
  what: string;
  /** Left out of a change that matters only to new cards. */
  reach?: Reach;
  /** Set where publishing waits for it to be confirmed. */
  confirm?: { key: string; act: string; consequence: string };
}

/** What publishing a draft would do. */
export interface Review {
  /** What the draft is compared with. If it `isAnother` scheme, that stays published, and the desk moves off it. */
  inUse?: Pick<Scheme, 'name' | 'version'> & Reach & { isAnother: boolean };
  changes: ReviewedChange[];
  /** Those that any change reaches. */
  touched: Reach;
  /** Every card number in its range has been given. */
  isOutOfNumbers: boolean;
}

export interface SheetKey {
  number: number;
  /** The master that it is derived from: `application`, `write`, `pin`, `check`, or `service:` and a USID. */
  master: string;
  purpose: string;
}

/** Sizes are the least: a file grows in 32-byte blocks to hold its contents. */
export type SheetFile = { id: number; name: string; communication: CommsMode } & Omit<FileSettings, 'comms'> &
  Partial<Record<'size' | 'recordSize' | 'maxRecords' | 'lower' | 'upper', number>>;

export interface SheetApplication {
  aid: Hex;
  name: string;
  usid?: Hex;
  label?: string;
  cipher: KeyType;
  keySettings: Hex;
  keys: SheetKey[];
  files: SheetFile[];
  /** `file` is where it is put at issue. The index has the last word. */
  items: { tag: Hex; name: string; format: Format; maxLength?: number; required: boolean; file: number }[];
}

/** All that a terminal's maker needs to know of a scheme. It holds no live key. */
export interface IntegratorSheet {
  format: 'cardwright-integrator-sheet';
  formatVersion: 1;
  scheme: Pick<Scheme, 'id' | 'name' | 'version' | 'numbers'>;
  encoding: string[];
  applications: SheetApplication[];
  derivation: {
    steps: string[];
    /** Present when the sheet was made at a live desk. */
    versions?: { version: number; systemId: Hex }[];
  };
  /** A made-up card under the public practice keys. */
  example: {
    uid: Hex;
    cardNumber: string;
    pin?: string;
    keyVersion: number;
    systemId: Hex;
    masters: Record<string, Hex>;
    keys: { aid: Hex; number: number; input: Hex; key: Hex }[];
    /** The terminal's and the card's random numbers in the exchange. */
    rndA: Hex;
    rndB: Hex;
    exchange: { what: string; command: Hex; reply: Hex }[];
  };
}
