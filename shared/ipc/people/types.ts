import type { IsoDate } from '../../dates';
import type { Cardholder } from '../../holder/cardholder';
import type { Change } from '../../holder/changes';
import type { Respelling } from '../../holder/check';
import type { Scheme } from '../../scheme/scheme';
import type { AuditEntry } from '../audit/types';
import type { CardView, Closure } from '../cards/types';

/** `revision` goes up with each change, so that one desk cannot overwrite what another has just saved. */
export interface HolderRef {
  id: string;
  revision: number;
}

export interface HolderSummary extends HolderRef {
  details: Cardholder;
  closed?: Closure;
  /** The one in use, or else the newest. */
  card?: Pick<CardView, 'status' | 'suspendedAt'> & { cardNumber: string; expiry: IsoDate };
}

export interface OthersLike {
  /** People in the register who may be this one. */
  duplicates: HolderSummary[];
  /** People who have the same borrower number or the like. */
  sharing: (HolderSummary & { what: string })[];
}

export interface Person extends HolderRef {
  details: Cardholder;
  closed?: Closure;
  closedAt?: string;
}

export interface Updated {
  personId: string;
  cardIsBehind: boolean;
  faceIsOutOfDate: boolean;
}

export interface UpdatePreview extends Omit<Updated, 'personId'>, Pick<OthersLike, 'sharing'> {
  changes: Change[];
  respellings: Respelling[];
}

export interface HolderRecord extends Person, Omit<Updated, 'personId'> {
  /** What their details are edited under. Undefined where this desk has no scheme. */
  scheme?: Scheme;
  /** A JPEG, as a data URL. */
  photo?: string;
  /** Newest first, as is the history. */
  cards: CardView[];
  history: (AuditEntry & { changes?: Change[] })[];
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
  /** Their row still has a problem, so the details are only what could be read of it. */
  isUnfixed?: boolean;
}

/** What may still hold an erased person, besides backups and exports. */
export interface Erased {
  /** Desks that a restore set aside, and that cannot be opened. */
  unreached: string[];
  /** Waiting in a batch under details that are like theirs, but not the same. */
  alike: Waiting[];
}
