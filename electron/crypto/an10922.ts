import { concat } from '../../shared/bytes';
import type { KeyType } from '../../shared/card/image';
import { cardKey, type CardKey } from './card-key';
import { cipherFor, type Encipherer } from './cipher';
import { cmac } from './mac';

const CONSTANTS = { aes: [0x01], '3des': [0x21, 0x22], '3k3des': [0x31, 0x32, 0x33] };

/** NXP AN10922 key diversification. The result has no version of its own: set one with `withVersion`. */
export function diversify(master: CardKey, input: Uint8Array): CardKey {
  return diversifyWith(cipherFor(master), master.type, input);
}

/** It needs only to encipher with the master, so the master's bytes may be out of reach. */
export function diversifyWith(cipher: Encipherer, type: KeyType, input: Uint8Array): CardKey {
  const longest = 2 * cipher.blockSize - 1;
  if (input.length < 1 || input.length > longest) {
    throw new RangeError(`A diversification input needs 1 to ${longest} bytes, not ${input.length}`);
  }
  const parts = CONSTANTS[type].map((constant) => cmac(cipher, concat([constant], input), { blocks: 2 }));
  return cardKey(type, concat(...parts));
}
