import { fromHex, toHex, type Hex } from '../../shared/bytes';
import { secureRandom } from '../crypto/random';
import { PRACTICE_MASTERS } from './keyring';
import { checkValueOf, enciphererOf } from './master';

export const MASTER_KEY_BYTES = 16;

export function checkValue(key: Uint8Array, type: '3des' | 'aes' = '3des'): Hex {
  return checkValueOf(enciphererOf(key, type));
}

/** DES ignores the low bit of each byte, so keys that differ only there are the same key. */
function effective(key: Uint8Array): Hex {
  return toHex(key.map((byte) => byte & 0xfe));
}

/** The 4 weak and 12 semi-weak DES keys (NIST SP 800-67), as one of each mirrored pair. */
const WEAK_DES = [
  '0101010101010101',
  'FEFEFEFEFEFEFEFE',
  'E0E0E0E0F1F1F1F1',
  '1F1F1F1F0E0E0E0E',
  '011F011F010E010E',
  '01E001E001F101F1',
  '01FE01FE01FE01FE',
  '1FE01FE00EF10EF1',
  '1FFE1FFE0EFE0EFE',
  'E0FEE0FEF1FEF1FE',
].flatMap((hex) => [hex, hex.replace(/(..)(..)/g, '$2$1')].map((key) => effective(fromHex(key))));

/** Printed in NXP's notes and in countless examples. */
const TEXTBOOK = [
  '00112233445566778899AABBCCDDEEFF',
  '0123456789ABCDEFFEDCBA9876543210',
  '2B7E151628AED2A6ABF7158809CF4F3C',
];

function isPatterned(key: Uint8Array): boolean {
  const steps = new Set(key.subarray(1).map((byte, at) => byte - key[at]!));
  return new Set(key).size < 8 || steps.size < 4 || key.every((byte) => byte >= 0x20 && byte < 0x7f);
}

/** Why this must not be a live key, as the end of a sentence that begins "This key". */
export function weaknessOf(key: Uint8Array, inUse: Uint8Array[] = []): string | undefined {
  const bits = effective(key);
  const halves = [bits.slice(0, 16), bits.slice(16)];
  if (/^0+$/.test(bits)) return 'is the factory key';
  if (Object.values(PRACTICE_MASTERS).some((master) => effective(master) === bits))
    return 'is a practice key, which is public';
  if (TEXTBOOK.some((hex) => effective(fromHex(hex)) === bits)) return 'is a published example';
  if (halves[0] === halves[1]) return 'has two equal halves, which makes it single DES';
  if (halves.some((half) => WEAK_DES.includes(half))) return 'contains a weak DES key';
  if (isPatterned(key)) return 'is a pattern or a phrase, not random';
  return inUse.some((other) => effective(other) === bits) ? 'is already in use' : undefined;
}

export function randomMaster(): Uint8Array {
  let key: Uint8Array;
  do key = secureRandom(MASTER_KEY_BYTES);
  while (weaknessOf(key));
  return key;
}
