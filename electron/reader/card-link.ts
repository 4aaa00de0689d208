import type { Hex } from '../../shared/bytes';
import { Failure } from '../../shared/errors';

/** A command, and the reply that lets the next be sent. Nothing follows a command whose reply cannot be foretold. */
export interface ScriptLine {
  apdu: Uint8Array;
  reply?: Uint8Array;
}

/** Given the replies so far, works out the commands that come next if all goes well. */
export type Foresight = (replies: Uint8Array[]) => Promise<ScriptLine[]>;

/** One tap of one card. It only trades bytes: framing and secure messaging are stacked on top. */
export interface CardLink {
  readonly atr: Hex;
  /**
   * Fails with `card-lost` when the card has gone, whether or not it acted on the command. `hoped` gives the reply of a
   * card that does as it is asked, with its frames joined.
   */
  exchange(apdu: Uint8Array, hoped?: () => Uint8Array): Promise<Uint8Array>;
  /** Only on a link with a slow way to the card, which then sends commands ahead. Each is still asked for in turn. */
  foresee?(foresight: Foresight): void;
  /** Takes the card out of the field and back. */
  reset(): Promise<void>;
  /** Never fails. */
  close(): Promise<void>;
}

export function cardLost(cause = 'The card left the reader.'): Failure {
  return new Failure('card-lost', cause);
}

export function noCard(): Failure {
  return new Failure('no-card', 'There is no card on the reader. Place one on it and try again.');
}

/** The same link, with every exchange passed through `around`. */
export function intercept(
  link: CardLink,
  around: (apdu: Uint8Array, send: CardLink['exchange']) => Promise<Uint8Array>,
): CardLink {
  return {
    atr: link.atr,
    exchange: (apdu, hoped) => around(apdu, (next) => link.exchange(next, hoped)),
    foresee: link.foresee,
    reset: () => link.reset(),
    close: () => link.close(),
  };
}
