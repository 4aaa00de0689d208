import type { Hex } from '../../bytes';
import type { ChipId } from '../../card/chips';
import type { IsoDate } from '../../dates';
import type { NumberedHolder } from '../../holder/cardholder';
import type { Scheme } from '../../scheme/scheme';

/** A fixed list, so that a reason can go in the audit log without carrying anything personal. */
export const REASONS = {
  renewed: 'Renewed',
  lost: 'Lost',
  stolen: 'Stolen',
  damaged: 'Damaged or faulty',
  returned: 'Handed back',
  ineligible: 'No longer eligible',
  deceased: 'Deceased',
  moved: 'Moved away',
  mistake: 'Issued by mistake',
  erased: 'Record erased',
} as const;
export type Reason = keyof typeof REASONS;

/** The reasons that are the person's, and so close their record. */
export const CLOSURES = ['ineligible', 'deceased', 'moved'] as const satisfies Reason[];
export type Closure = (typeof CLOSURES)[number];

export function isClosure(reason: string | undefined): reason is Closure {
  return (CLOSURES as readonly (string | undefined)[]).includes(reason);
}

/** Someone who has moved away may simply have moved back. */
export function takesSupervisor(closed: Closure | undefined): boolean {
  return closed === 'ineligible' || closed === 'deceased';
}

export function isInUse({ status }: { status: CardStatus }): boolean {
  return status === 'issued' || status === 'amending';
}

/** `blanked`: the chip has been wiped, or was found empty and issued afresh. Its number stays used. */
export type CardStatus = 'writing' | 'issued' | 'amending' | 'cancelled' | 'blanked';

export function isUnfinished({ status }: { status: CardStatus }): boolean {
  return status === 'writing' || status === 'amending';
}

/** A card in the register, as the window may see it. */
export interface CardView {
  id: string;
  uid: Hex;
  chip: ChipId;
  status: CardStatus;
  scheme: Scheme;
  holder: NumberedHolder;
  keyVersion: number;
  /** Set where the PIN's key is older than the rest. */
  pinVersion?: number;
  /** Undefined once the holder has been erased. */
  holderId?: string;
  issuedAt?: string;
  /** While a mislaid card is on the hotlist, to be reinstated if it turns up. */
  suspendedAt?: string;
  cancelledAt?: string;
  reason?: Reason;
  /** Why it takes the place of the holder's earlier cards, if it does. */
  replacing?: Reason;
}

export interface Figures {
  days: { day: IsoDate; desk: string; issued: number; replaced: number; failed: number }[];
  expiringCount: number;
  /** The soonest of them. */
  expiring: CardView[];
}

export interface HotlistEntry {
  cardNumber: string;
  /** Left out once the chip has been wiped, since it may be someone else's card by now. */
  uid?: Hex;
  expiry: IsoDate;
  cancelledAt: string;
  reason: keyof typeof HOTLIST_REASONS;
}

export const HOTLIST_REASONS = { ...REASONS, suspended: 'Suspended' } as const;

/** `spreadsheet` is for people, and the rest for terminals. */
export const HOTLIST_FORMATS = ['numbers', 'uids', 'csv', 'spreadsheet'] as const;
export type HotlistFormat = (typeof HOTLIST_FORMATS)[number];

/** A card that runs out within this many months is soon to expire. */
export const EXPIRING_MONTHS = 2;
