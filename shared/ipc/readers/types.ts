import type { Hex } from '../../bytes';
import type { ChipId } from '../../card/chips';
import type { Originality } from '../../card/originality';
import type { ClassicChip } from '../../classic/geometry';
import type { CardView } from '../cards/types';
import type { Verification } from '../checking/types';

/** Stands in a reader's name for the practice tray. */
export const PRACTICE_READER = 'Practice reader';

/** The tray keeps this place for a lesson's own card. */
export const LESSON_CARD_ID = '0';

interface Seen {
  uid: Hex;
  chip: ChipId | 'unknown';
  product: string;
  freeMemory?: number;
  hasItso: boolean;
}

export type CardOnReader =
  | { kind: 'none' | 'reading' }
  /** Another program has it. It is read as soon as it is free. */
  | { kind: 'held' }
  | { kind: 'batch'; id: string }
  /** At a service point. */
  | { kind: 'verified'; verification: Verification; photo?: string }
  | { kind: 'unreadable'; message: string }
  | { kind: 'classic'; uid: Hex; chip: ClassicChip }
  | (Seen & { kind: 'blank'; otherApplications: number; originality: Originality })
  /** Nobody is signed in, so the register cannot be asked. */
  | (Seen & { kind: 'unknown' })
  | (Seen & { kind: 'other'; message: string })
  | (Seen & {
      kind: 'issued' | 'unfinished' | 'cancelled';
      card: CardView;
      isBehind?: boolean;
      /** Where the chip is not what its UID says. */
      doubt?: Pick<Verification, 'verdict' | 'advice'>;
    });

export interface ReaderView {
  name: string;
  hasCard: boolean;
  /** Why it is no place for a citizen card, if it is not. */
  unsuitable?: string;
}

export interface TrayCard {
  id: string;
  chip: ChipId | ClassicChip;
  hasItso: boolean;
  state: 'blank' | 'issued' | 'unfinished' | 'cancelled' | 'other' | 'classic';
  holderName?: string;
  onReader: boolean;
}

/** What is always in view: the reader and the card on it. */
export interface StationView {
  /** The chosen reader, whether or not it is plugged in. */
  reader?: string;
  /** Why it cannot be used just now. */
  readerProblem?: string;
  readers: ReaderView[];
  /** Why PC/SC offers no readers, if it does not. */
  serviceProblem?: string;
  card: CardOnReader;
  /** Goes up each time a card is placed on the reader. */
  tap: number;
  tray: TrayCard[];
}
