import type { Originality } from '../../card/originality';
import type { CardView } from '../cards/types';

/**
 * `altered`: it has our keys, but its name, birth date, number or expiry is not what we wrote. `copy`: one of our
 * numbers without our keys, or with keys that we have replaced. `unproved`: this desk cannot tell.
 */
export type CardVerdict = 'genuine' | 'cancelled' | 'expired' | 'altered' | 'copy' | 'foreign' | 'unproved';

/** Is this card ours, and good today? */
export interface Verification {
  verdict: CardVerdict;
  /** It is `cancelled` only until it is reinstated. */
  isSuspended?: boolean;
  /** It is `genuine`, but a change to it was not finished. */
  isHalfChanged?: boolean;
  /** As the card gives it. */
  cardNumber?: string;
  originality: Originality;
  /** Why, and what to do. It names nobody. */
  advice: string;
  /** The register's entry, where this is that very chip. */
  card?: CardView;
  /** As the card's directory lists them, but for any that are private or have been taken off the record. */
  services?: string[];
}

export const VERDICT_HEADLINES: Record<CardVerdict, string> = {
  genuine: 'Valid card',
  cancelled: 'Cancelled card',
  expired: 'Expired card',
  altered: 'This card has been altered',
  copy: 'This card is a copy',
  foreign: 'Not one of our cards',
  unproved: 'This card could not be checked',
};

export function headlineOf({ verdict, isSuspended }: Pick<Verification, 'verdict' | 'isSuspended'>): string {
  return isSuspended ? 'Suspended card' : VERDICT_HEADLINES[verdict];
}
