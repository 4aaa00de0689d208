import { fromHex } from '../bytes';
import type { Parsed } from '../result';

const MAX_CHARACTERS = 256 * 1024;

/** Hex however it is spaced or punctuated: `E0 45`, `e0:45`, `0xE0, 0x45`, `\xE0\x45`, `E0h`. */
export function parsePastedHex(text: string): Parsed<Uint8Array> {
  if (text.length > MAX_CHARACTERS) return { problem: 'This is far more than a card holds' };
  let digits = '';
  for (const token of text.split(/[\s,;:.|_'"()[\]{}\u200B\uFEFF-]+|(?=\\x|0x)/i).filter(Boolean)) {
    const [, prefix, hex] = /^(0x|\\x|\$|#)?([0-9a-f]+)h?$/i.exec(token) ?? [];
    if (!hex) return { problem: `“${token.slice(0, 20)}” is not hex: only 0 to 9 and A to F can be used` };
    digits += prefix && hex.length === 1 ? `0${hex}` : hex;
  }
  if (!digits) return { problem: 'Paste some hex, such as E0 07 50 05 00 43 43 44 41' };
  return digits.length % 2
    ? { problem: `There are ${digits.length} digits, and each byte needs two` }
    : { value: fromHex(digits) };
}
