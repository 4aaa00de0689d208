import * as z from 'zod';
import { Failure } from '../errors';
import { hexBytes } from '../schemas';

/** A list of candidates is a dictionary, and Cardwright does not guess. */
const MAX_KEYS_FOR_A_SECTOR = 4;

const sector = z.int().min(0).max(39);
export const classicKeySchema = z.object({
  first: sector,
  last: sector,
  type: z.enum(['A', 'B']),
  key: hexBytes(6),
});
export type ClassicKey = z.infer<typeof classicKeySchema>;

/** Public, like the other practice keys. It spells "PRACTC". */
export const PRACTICE_CLASSIC_KEY: ClassicKey = { first: 1, last: 39, type: 'A', key: '505241435443' };

/** One key to a line: its sectors, A or B, and twelve hex digits. No message quotes a line. */
export function parseClassicKeys(text: string): ClassicKey[] {
  const keys = text.split(/\r\n?|\n/).flatMap((line, at) => {
    const content = line.replace(/#.*/, '').trim().toUpperCase();
    if (!content) return [];
    const [, first, last = first, type, key] =
      /^(\d+)(?:\s*-\s*(\d+))?[\s,;]+([AB])[\s,;]+(.*)$/.exec(content) ?? [];
    const parsed = classicKeySchema.safeParse({
      first: Number(first),
      last: Number(last),
      type,
      key: key?.replace(/[\s:]/g, ''),
    });
    if (parsed.success && parsed.data.first <= parsed.data.last) return parsed.data;
    throw new Failure(
      'bad-input',
      `Line ${at + 1} of the keys must be sectors from 0 to 39, then A or B, then 12 hex digits, such as “1-15 A 0123456789AB”.`,
    );
  });
  const crowded = keys.find(
    ({ first: sector }) =>
      keys.filter(({ first, last }) => first <= sector && sector <= last).length > MAX_KEYS_FOR_A_SECTOR,
  );
  if (crowded)
    throw new Failure(
      'bad-input',
      `Sector ${crowded.first} has more than ${MAX_KEYS_FOR_A_SECTOR} keys. Give only those that the scheme uses.`,
    );
  return keys;
}
