import type { CommsMode } from '../../shared/card/rights';

/** Thrown by a command to answer with an error status. */
export class Refused extends Error {
  constructor(readonly status: number) {
    super(`Status ${status.toString(16)}`);
  }
}

export function refuseUnless(condition: unknown, status: number): asserts condition {
  if (!condition) throw new Refused(status);
}

/** Success. The data is secured and cut into frames on its way out. */
export interface Reply {
  data?: Uint8Array;
  /** `bare` skips secure messaging. */
  mode?: CommsMode | 'bare';
  /** The host asked for "the rest", so enciphered padding must mark where the data ends. */
  toEnd?: boolean;
  /** The sizes of the first frames, where the chip does not simply fill them. */
  frames?: number[];
  /** For the one command whose success is not 00. */
  status?: number;
}

/** Status AF: the command goes on in the host's next frame. */
export interface Continuation {
  data: Uint8Array;
  next: (parameters: Uint8Array) => Outcome;
}

export type Outcome = Reply | Continuation;
