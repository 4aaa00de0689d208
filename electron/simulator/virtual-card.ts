import type { Hex } from '../../shared/bytes';

/** What a reader can do with a card that is not there. */
export interface VirtualCard {
  readonly atr: Hex;
  /** The field went off and on: all that was not saved is forgotten. */
  reset(): void;
  /** `tearing`: the card loses power while it carries this out. */
  exchange(apdu: Uint8Array, tearing?: boolean): Uint8Array;
}
