// What both ends of the relay must agree on.
import { createHash } from 'node:crypto';
import { Ins } from '../../../shared/card/commands';
import { asFailure, Failure } from '../../../shared/errors';
import { wrap } from '../../desfire/frames';
import { CardHeld, CardReset } from '../../reader/pcsc/faults';
import type { CardFailure } from '../protocol';

export const NEXT_FRAME = wrap(Ins.AdditionalFrame, new Uint8Array());

export function digestOf(reply: Uint8Array): Uint8Array {
  return createHash('sha256').update(reply).digest().subarray(0, 16);
}

export function endsWith(reply: Uint8Array, status: number): boolean {
  return reply.at(-2) === 0x91 && reply.at(-1) === status;
}

export function describeFailure(error: unknown): CardFailure {
  const { code, message } = asFailure(error);
  if (error instanceof CardHeld) return { kind: 'held', message };
  if (error instanceof CardReset) return { kind: 'reset', message };
  return {
    kind: code === 'no-card' || code === 'card-lost' || code === 'bad-input' ? code : 'reader',
    message,
  };
}

export function cardFailure({ kind, message }: CardFailure): Failure {
  return kind === 'held' ? new CardHeld() : kind === 'reset' ? new CardReset() : new Failure(kind, message);
}
