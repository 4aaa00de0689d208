import type { Hex } from '../../bytes';
import type { IsoDate } from '../../dates';

export const ACTIONS = {
  'signed-in': 'Signed in',
  begun: 'Began a card',
  issued: 'Issued a card',
  replaced: 'Issued a replacement',
  'amendment-begun': 'Began changing a card',
  amended: 'Changed a card',
  rekeyed: 'Gave a card new keys',
  repaired: 'Repaired a card',
  failed: 'Could not write a card',
  cancelled: 'Cancelled a card',
  suspended: 'Suspended a card',
  reinstated: 'Reinstated a card',
  created: 'Made a record',
  updated: 'Edited the details',
  closed: 'Closed a record',
  reopened: 'Reopened a record',
  wiped: 'Wiped a card',
  photo: 'Changed a photo',
  imported: 'Imported a batch',
  exported: 'Exported',
  'not-exported': 'Did not export',
  'not-printed': 'Did not print',
  erased: 'Erased a record',
  published: 'Published a scheme',
  administered: 'Changed the set-up',
  restored: 'Restored a backup',
} as const;
export type Action = keyof typeof ACTIONS;

/** The detail of a failure whose code would say that the card was someone else's. */
export const CARD_CANCELLED = 'card-cancelled';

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

export const AUDIT_PAGE = 100;
