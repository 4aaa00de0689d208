import type { CardImage } from '../../card/image';
import type { Originality } from '../../card/originality';
import type { Budget } from '../../citizen/budget';
import type { Rewrite } from '../../citizen/mend';
import type { Clash, OtherData } from '../../citizen/others';
import type { NumberedHolder } from '../../holder/cardholder';
import type { Change } from '../../holder/changes';
import type { Respelling } from '../../holder/check';
import type { CardView } from '../cards/types';
import type { OthersLike } from '../people/types';

export interface Preview extends OthersLike {
  schemeVersion: number;
  /** The number is the next free one, and is not reserved until writing begins. */
  holder: NumberedHolder;
  respellings: Respelling[];
  image: CardImage;
  /** Against the card on the reader, if there is a suitable one. */
  budget?: Budget;
  /** Services that they have, and that the new card will not. `isWithdrawn`: the scheme no longer has it. */
  dropped: { name: string; isWithdrawn: boolean }[];
}

export interface Amendment extends Pick<Preview, 'holder' | 'respellings' | 'image'> {
  changes: Change[];
  remedies: string[];
  lostBytes: number;
  budget: Budget;
}

/** What only the card itself can tell. */
export interface CardAmendment extends Pick<Amendment, 'changes' | 'remedies' | 'lostBytes' | 'budget'> {
  others: OtherData[];
  clashes: Clash[];
}

/** What a repair would do. */
export interface RepairPlan extends Pick<Amendment, 'lostBytes'> {
  /** Names this plan, so that no other is carried out in its place. */
  digest: string;
  rewrites: (Omit<Rewrite, 'file'> & { service: string; part: string })[];
  /** The faults that would remain. */
  beyond: { what: string; why: string }[];
  /** It stays as it is. */
  others: OtherData[];
  /** Whether a file of ours has bytes that belong to no item, which stay unless the clerk says otherwise. */
  hasStrayBytes: boolean;
}

export interface Progress {
  cardId: string;
  personId?: string;
  stages: string[];
  stage: number;
  /** From 0 to 1. */
  fraction: number;
}

export interface Issued {
  card: CardView;
  /** `checked`: the card was whole already, and nothing had to be written. */
  outcome: 'issued' | 'amended' | 'rekeyed' | 'repaired' | 'finished' | 'checked';
  verifiedBytes: number;
  provedKeys: number;
  exchanges: number;
  /** Of a blank that has just been issued. */
  originality?: Originality;
  /** What others have written, in the parts of the card that were read. It stays. */
  others?: OtherData[];
  /** What had to be left undone. */
  notes?: string[];
}
