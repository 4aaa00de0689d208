import type { IsoDate } from '../../dates';
import type { Cardholder } from '../../holder/cardholder';
import type { AuditEntry } from '../audit/types';
import type { CardView } from '../cards/types';

/** `revision` goes up with each change, so that one desk cannot overwrite what another has just saved. */
export interface HolderRef {
  id: string;
  revision: number;
}

export interface HolderSummary extends HolderRef {
  details: Cardholder;
  /** The newest. */
  card?: Pick<CardView, 'status'> & { cardNumber: string; expiry: IsoDate };
}

export interface HolderRecord extends HolderRef {
  details: Cardholder;
  /** A JPEG, as a data URL. */
  photo?: string;
  /** Newest first, as is the history. */
  cards: CardView[];
  history: AuditEntry[];
}

export interface Retention {
  /** Counted from the end of a person's last card. Undefined: records are kept until erased one by one. */
  months?: number;
  due: number;
}

/** A screenful. More is reached by typing more. */
export const SEARCH_RESULTS = 20;

/** Someone in a batch, whose card has not been finished. */
export interface Waiting {
  batchId: string;
  batchName: string;
  position: number;
  details: Cardholder;
}

/** What may still hold an erased person, besides backups and exports. */
export interface Erased {
  /** Desks that a restore set aside, and that cannot be opened. */
  unreached: string[];
  /** Waiting in a batch under details that are like theirs, but not the same. */
  alike: Waiting[];
}
