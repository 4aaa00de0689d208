import type { Cardholder } from '../../holder/cardholder';
import type { CardView } from '../cards/types';
import type { ImportRow } from '../imports/types';

export interface BatchSummary {
  id: string;
  name: string;
  schemeName: string;
  createdAt: string;
  total: number;
  done: number;
  skipped: number;
  /** Begun on a card that is not finished. */
  unfinished: number;
  /** Rows of its file that still have problems. They are not in the total. */
  unfixed: number;
}

export interface UnfixedRow extends ImportRow {
  position: number;
}

/** The row again, if it still has problems or is a likely duplicate; otherwise what became of it. */
export type Mended = { row: UnfixedRow } | { message: string };

export interface BatchLine {
  position: number;
  name: string;
  note?: string;
  cardNumber?: string;
}

export interface Lane {
  reader: string;
  /** `spare`: a blank that nobody is waiting for. */
  state: 'waiting' | 'writing' | 'done' | 'failed' | 'spare';
  message: string;
  fraction: number;
  /** Goes up with each card that is dealt with, so that each is signalled once. */
  signals: number;
}

export interface RunView extends BatchSummary {
  next: BatchLine[];
  skippedLines: BatchLine[];
  unfinishedLines: BatchLine[];
  /** Empty while it is paused. */
  lanes: Lane[];
  cardsPerHour?: number;
}

export interface Printable {
  card: CardView;
  /** The record as it is now, which may be ahead of the card. */
  details: Cardholder;
  photo?: string;
  pin?: string;
  hasPinLetter?: boolean;
}

export const PRINT_RUN = 100;
export const MAX_READERS = 16;
