import { concat, reversed } from '../../shared/bytes';
import { cardKey } from './card-key';
import { cipherFor } from './cipher';

/** NXP AN02105, section 4. Every value is low byte first, as the note prints them. */
export function mfPassword(
  keyA: Uint8Array,
  keyB: Uint8Array,
): Record<'dkeyA' | 'dkeyB' | 'password', Uint8Array> {
  const shifted = (key: Uint8Array): Uint8Array => key.map((byte) => byte << 1);
  const topBits = (key: Uint8Array): number => key.reduce((bits, byte) => (bits << 1) | (byte >> 7), 0) << 1;
  const dkeyA = concat(shifted(keyA), [topBits(keyA), 0]);
  const dkeyB = concat([0, topBits(reversed(keyB))], shifted(keyB));
  const cipher = cipherFor(cardKey('3des', concat(reversed(dkeyA), reversed(dkeyB))));
  return { dkeyA, dkeyB, password: reversed(cipher.encrypt(new Uint8Array(8))) };
}
