import { MEGABYTE } from '../storage/text-file';

// What head office takes from a desk. docs/head-office.md lists the same figures.

export const LIMITS = {
  messageBytes: 2 * MEGABYTE,
  /** A file that is too large for a message is sent in pieces. */
  pieceBytes: MEGABYTE / 4,
  uploadBytes: 64 * MEGABYTE,
  uploadsAtOnce: 4,
  /** Each is for one connection: so many at once, and then so many a second. */
  requests: [200, 50],
  messages: [4000, 2000],
  bytes: [128 * MEGABYTE, 32 * MEGABYTE],
  unanswered: 32,
  /** Waiting to be sent to a desk that is not listening. */
  unsentBytes: 128 * MEGABYTE,
  connectionsPerDesk: 8,
  connections: 1000,
  /** From one address, whether or not they have a credential. */
  attempts: [600, 20],
  /** For TLS and the request that follows it. */
  greetingMs: 10_000,
  /** For a desk to find a card, or to run one script. */
  cardMs: 60_000,
} as const;

/** So much may be taken at once, and it comes back at a steady rate. */
export class Allowance {
  private left: number;
  private takenAt = performance.now();

  constructor(private readonly limit: readonly [most: number, perSecond: number]) {
    this.left = limit[0];
  }

  take(amount = 1): boolean {
    const [[most, perSecond], now] = [this.limit, performance.now()];
    this.left = Math.min(most, this.left + ((now - this.takenAt) / 1000) * perSecond);
    this.takenAt = now;
    if (this.left < amount) return false;
    this.left -= amount;
    return true;
  }
}
