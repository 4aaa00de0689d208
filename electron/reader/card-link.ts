import type { Hex } from '../../shared/bytes';
import { Failure } from '../../shared/errors';

/** One tap of one card. It only trades bytes: framing and secure messaging are stacked on top. */
export interface CardLink {
  readonly atr: Hex;
  /** Fails with `card-lost` when the card has gone, whether or not it acted on the command. */
  exchange(apdu: Uint8Array): Promise<Uint8Array>;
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
    exchange: (apdu) => around(apdu, (next) => link.exchange(next)),
    reset: () => link.reset(),
    close: () => link.close(),
  };
}
