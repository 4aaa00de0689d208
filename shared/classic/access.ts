import { toHex, type Hex } from '../bytes';

/** C1 C2 C3 as a number, for the three groups of data blocks and then the trailer. */
export type Conditions = [number, number, number, number];
export const TRAILER_GROUP = 3;

/** By condition: the keys that may read, write, increment and decrement. */
const DATA = [
  'AB AB AB AB',
  'AB - - AB',
  'AB - - -',
  'B B - -',
  'AB B - -',
  'B - - -',
  'AB B B AB',
  '- - - -',
];
/** By condition: the keys that may write key A, read the bits, write the bits, read key B and write key B. */
const TRAILER = [
  'A A - A A',
  'A A A A A',
  '- A - A -',
  'B AB B - B',
  'B AB - - B',
  '- AB B - -',
  '- AB - - -',
  '- AB - - -',
];

const DATA_ACTS = ['Read', 'Write', 'Increment', 'Decrement'] as const;
const TRAILER_ACTS = [
  'Write key A',
  'Read the access bits',
  'Write the access bits',
  'Read key B',
  'Write key B',
] as const;
type Act = (typeof DATA_ACTS | typeof TRAILER_ACTS)[number];
const WHO: Record<string, string> = { A: 'key A', B: 'key B', AB: 'key A or B', '-': 'nobody' };

function tableOf(group: number): [string[], readonly Act[]] {
  return group === TRAILER_GROUP ? [TRAILER, TRAILER_ACTS] : [DATA, DATA_ACTS];
}

export function conditionInWords(condition: number, group: number): string {
  const [table, acts] = tableOf(group);
  return table[condition]!.split(' ')
    .map((keys, at) => `${acts[at]}: ${WHO[keys]}.`)
    .join(' ');
}

export const conditionBits = (condition: number): string => condition.toString(2).padStart(3, '0');

export function encodeAccess(conditions: Conditions): Hex {
  const [c1, c2, c3] = [2, 1, 0].map((bit) =>
    conditions.reduce((nibble, condition, group) => nibble | (((condition >> bit) & 1) << group), 0),
  ) as [number, number, number];
  return toHex([((c2 ^ 15) << 4) | (c1 ^ 15), (c1 << 4) | (c3 ^ 15), (c3 << 4) | c2]);
}

/** Undefined where the inverted copies disagree, which locks a real sector for good. */
export function decodeAccess(bytes: Uint8Array): Conditions | undefined {
  const nibbles = [bytes[1]! >> 4, bytes[2]! & 15, bytes[2]! >> 4];
  const conditions = [0, 1, 2, 3].map((group) =>
    nibbles.reduce((condition, nibble) => (condition << 1) | ((nibble >> group) & 1), 0),
  ) as Conditions;
  return encodeAccess(conditions) === toHex(bytes) ? conditions : undefined;
}

export function isKeyBReadable(conditions: Conditions): boolean {
  return TRAILER[conditions[TRAILER_GROUP]]!.split(' ')[3] !== '-';
}

export function permits(conditions: Conditions, group: number, act: Act, key: 'A' | 'B'): boolean {
  // A key B that can be read is only data.
  if (key === 'B' && isKeyBReadable(conditions)) return false;
  const [table, acts] = tableOf(group);
  return Boolean(table[conditions[group]!]!.split(' ')[acts.indexOf(act)]?.includes(key));
}
