import type { Hex } from '../bytes';
import type { IsoDate } from '../dates';
import type { Cardholder } from '../holder/cardholder';
import type { CardView } from './desk';

/** A fixed list, so that a reason can go in the audit log without carrying anything personal. */
export const REASONS = {
  renewed: 'Renewed',
  lost: 'Lost',
  stolen: 'Stolen',
  damaged: 'Damaged or faulty',
  returned: 'Handed back',
  ineligible: 'No longer eligible',
  mistake: 'Issued by mistake',
  erased: 'Record erased',
} as const;
export type Reason = keyof typeof REASONS;

export const ACTIONS = {
  'signed-in': 'Signed in',
  begun: 'Began a card',
  issued: 'Issued a card',
  replaced: 'Issued a replacement',
  'amendment-begun': 'Began changing a card',
  amended: 'Changed a card',
  failed: 'Could not write a card',
  cancelled: 'Cancelled a card',
  wiped: 'Wiped a card',
  photo: 'Changed a photo',
  imported: 'Imported a batch',
  exported: 'Exported',
  erased: 'Erased a record',
  published: 'Published a scheme',
  administered: 'Changed the set-up',
  restored: 'Restored a backup',
} as const;
export type Action = keyof typeof ACTIONS;

export interface AuditEntry {
  seq: number;
  at: string;
  desk: string;
  operator: string;
  action: Action;
  /** Never a cardholder's details: people and cards appear only by their ids in the register. */
  detail: string;
  holderId?: string;
  cardId?: string;
  hash: Hex;
}

export interface AuditFilter {
  action?: Action;
  operator?: string;
  desk?: string;
  from?: IsoDate;
  to?: IsoDate;
}

export type AuditVerdict = { sound: true; entries: number; hash: Hex } | { sound: false; problem: string };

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

export interface Figures {
  days: { day: IsoDate; desk: string; issued: number; replaced: number; failed: number }[];
  expiringCount: number;
  /** The soonest of them. */
  expiring: CardView[];
}

export interface Retention {
  /** Counted from the end of a person's last card. Undefined: records are kept until erased one by one. */
  months?: number;
  due: number;
}

export interface ServerView {
  host: string;
  port: number;
  database: string;
  user: string;
}

export interface HotlistEntry {
  cardNumber: string;
  /** Left out once the chip has been wiped, since it may be someone else's card by now. */
  uid?: Hex;
  expiry: IsoDate;
  cancelledAt: string;
  reason: Reason;
}

/** A screenful. More is reached by typing more. */
export const SEARCH_RESULTS = 20;
export const AUDIT_PAGE = 100;
