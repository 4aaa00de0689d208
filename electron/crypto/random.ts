import { randomFillSync } from 'node:crypto';

/** Passed in wherever a challenge is made, so that a recorded exchange can be replayed. */
export type RandomBytes = (length: number) => Uint8Array;

export const secureRandom: RandomBytes = (length) => randomFillSync(new Uint8Array(length));
