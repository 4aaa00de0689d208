import { concat, padTo, roundUp, xor } from '../../shared/bytes';
import { lastBlock, zeroPad, type Encipherer } from './cipher';

/** The four-byte MAC that follows authentication 0A. */
export function legacyMac(cipher: Encipherer, data: Uint8Array): Uint8Array {
  return lastBlock(cipher.encrypt(zeroPad(data, cipher)), cipher).slice(0, 4);
}

function doubled(block: Uint8Array): Uint8Array {
  const shifted = block.map((byte, at) => (byte << 1) | ((block[at + 1] ?? 0) >> 7));
  // NIST SP 800-38B 5.3
  if (block[0]! & 0x80) shifted[block.length - 1]! ^= block.length === 8 ? 0x1b : 0x87;
  return shifted;
}

export function cmacSubkeys(cipher: Encipherer): [k1: Uint8Array, k2: Uint8Array] {
  const k1 = doubled(cipher.encrypt(new Uint8Array(cipher.blockSize)));
  return [k1, doubled(k1)];
}

/**
 * CMAC with the two liberties that NXP takes, which library versions do not allow: secure messaging starts
 * from a running IV, and AN10922 pads to two blocks.
 */
export function cmac(
  cipher: Encipherer,
  message: Uint8Array,
  { iv, blocks = 1 }: { iv?: Uint8Array; blocks?: number } = {},
): Uint8Array {
  const length = Math.max(roundUp(message.length, cipher.blockSize), blocks * cipher.blockSize);
  const [k1, k2] = cmacSubkeys(cipher);
  const whole = message.length === length;
  const padded = padTo(whole ? message : concat(message, [0x80]), length);
  padded.set(xor(lastBlock(padded, cipher), whole ? k1 : k2), length - cipher.blockSize);
  return lastBlock(cipher.encrypt(padded, iv), cipher);
}
