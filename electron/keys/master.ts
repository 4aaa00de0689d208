import { toHex, type Hex } from '../../shared/bytes';
import type { KeyType } from '../../shared/card/image';
import { cardKey } from '../crypto/card-key';
import { cipherFor, type Encipherer } from '../crypto/cipher';

/** A master key, as its bytes, or as a way to encipher with a key that stays in a token. */
export type Master = Uint8Array | ((type: KeyType) => Encipherer);

export function enciphererOf(master: Master, type: KeyType): Encipherer {
  return typeof master === 'function' ? master(type) : cipherFor(cardKey(type, master));
}

/** The first three bytes of a block of zeros, enciphered: what custodians and suppliers quote for a key. */
export function checkValueOf(cipher: Encipherer): Hex {
  return toHex(cipher.encrypt(new Uint8Array(cipher.blockSize)).subarray(0, 3));
}
