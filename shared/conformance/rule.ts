import type { Hex } from '../bytes';
import type { CardImage } from '../card/image';
import type { CitizenCard } from '../citizen/decode';
import type { Span } from '../citizen/tlv';

/** A broken "must", or data that anyone may overwrite, is an error. A broken "should" is a warning. */
export type Severity = 'error' | 'warning' | 'note';

/** The bytes concerned, as closely as they can be named. Empty for the card itself. */
export interface Where {
  /** On a Classic: a sector or a service. */
  place?: string;
  aid?: Hex;
  file?: number;
  offset?: number;
  length?: number;
}

export function at(where: Where, { offset, length }: Span): Where {
  return { ...where, offset, length };
}

/** Messages never quote a cardholder's data, so findings can be shown at any counter. */
export interface Judge {
  /** `fault` completes a sentence that begins with the place's name. */
  require(holds: unknown, where: Where, fault: string): void;
  unread(where: Where): void;
}

export interface Subject {
  image: CardImage;
  /** With no services, for a card that has no citizen application. */
  citizen: CitizenCard;
}

export interface Rule {
  /** Never changes: scripts and suppliers' contracts refer to it. */
  name: string;
  severity: Severity;
  clause: string;
  statement: string;
  remedy: string;
  check(subject: Subject, judge: Judge): void;
}

export const REISSUE = 'Replace the card.';
/** A desk that knows whose card it is says which of these applies (`inspect/advice.ts`). */
export const MEND =
  'If the card is ours, place it on the reader of a signed-in desk and choose Repair. If not, only its issuer can put it right.';
export const TELL_SUPPLIER = 'Ask whoever encodes these cards to correct their profile.';
