import type { Hex } from '../../shared/bytes';
import type { CardImage } from '../../shared/card/image';
import { blankImage } from '../../shared/citizen/budget';
import type { PendingChange } from '../../shared/citizen/change';
import { fullName, type NumberedHolder } from '../../shared/holder/cardholder';
import type { CardView } from '../../shared/ipc/cards/types';
import type { SchemeStore } from './scheme-store';
import type { Tables } from './tables';

/** What a card is to hold, and the keys that it is to have. */
export interface Wanted extends Pick<
  CardView,
  'uid' | 'chip' | 'scheme' | 'holder' | 'keyVersion' | 'pinVersion'
> {
  /** Our own part of the card: never what others have written. */
  image: CardImage;
  pending?: PendingChange;
  sealedPinKeys?: Hex;
  /** Kept while a PIN is being reset, since the card may have either. */
  formerPinKeys?: Hex;
  /** What amendments have deleted, which a D40 cannot report. */
  lostBytes: number;
}

/** The oldest key version of any service that new keys had to skip. */
export function versionLeftIn({ image, keyVersion }: Wanted): number | undefined {
  const oldest = Math.min(...image.applications.map(({ keys }) => keys?.versions[0] ?? keyVersion));
  return oldest < keyVersion ? oldest : undefined;
}

/** What the card's face shows. `photo` is a digest, once we have printed one. */
export interface Printed {
  name: string;
  photo?: string;
}

export interface CardRecord extends CardView, Wanted {
  printed: Printed;
}

export type Row = Tables['cards'] & { definition: string };

/** The card of someone who has been erased has a number and an expiry, and nothing else in it. */
export function toRecord(row: Row, schemes: SchemeStore): CardRecord {
  const holder = row.holder
    ? (JSON.parse(row.holder) as NumberedHolder)
    : { cardNumber: row.card_number, expiry: row.expiry, services: {} };
  return {
    id: row.id,
    holderId: row.holder_id ?? undefined,
    uid: row.uid,
    chip: row.chip,
    status: row.status,
    scheme: schemes.fromDefinition(row.scheme_digest, row.definition),
    keyVersion: row.key_version,
    holder,
    printed: row.printed ? (JSON.parse(row.printed) as Printed) : { name: fullName(holder) },
    suspendedAt: row.suspended_at ?? undefined,
    image: row.image ? (JSON.parse(row.image) as CardImage) : { ...blankImage(row.chip), listing: 'partial' },
    sealedPinKeys: row.sealed_pin_keys ?? undefined,
    formerPinKeys: row.former_pin_keys ?? undefined,
    pending: row.pending ? (JSON.parse(row.pending) as PendingChange) : undefined,
    pinVersion: row.pin_version ?? undefined,
    lostBytes: row.lost_bytes,
    replacing: row.replacing ?? undefined,
    issuedAt: row.issued_at ?? undefined,
    cancelledAt: row.cancelled_at ?? undefined,
    reason: row.reason ?? undefined,
  };
}
