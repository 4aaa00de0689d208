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
  mistake: 'Issued by mistake',
  erased: 'Record erased',
} as const;
export type Reason = keyof typeof REASONS;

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
  cancelledAt?: string;
  reason?: Reason;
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
  reason: Reason;
}
