import { concat } from '../../shared/bytes';
import { cardKey, type CardKey } from './card-key';
import { cipherFor } from './cipher';
import { cmac } from './mac';

const CONSTANTS = { aes: [0x01], '3des': [0x21, 0x22], '3k3des': [0x31, 0x32, 0x33] };

/** NXP AN10922 key diversification. The result has no version of its own: set one with `withVersion`. */
export function diversify(master: CardKey, input: Uint8Array): CardKey {
  const cipher = cipherFor(master);
  const longest = 2 * cipher.blockSize - 1;
  if (input.length < 1 || input.length > longest) {
    throw new RangeError(`A diversification input needs 1 to ${longest} bytes, not ${input.length}`);
  }
  const parts = CONSTANTS[master.type].map((constant) =>
    cmac(cipher, concat([constant], input), { blocks: 2 }),
  );
  return cardKey(master.type, concat(...parts));
}
