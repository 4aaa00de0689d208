import { reversed, toHex } from '../bytes';
import type { Fact } from '../card/in-words';
import { bccOf } from '../classic/image';

/** Even parity over the first half, the data, then odd parity over the second. */
export function wiegand(value: number, bits: number): string {
  const data = value.toString(2).padStart(bits, '0');
  const isOdd = (half: string): number => half.replaceAll('0', '').length % 2;
  return `${isOdd(data.slice(0, bits / 2))} ${data} ${1 - isOdd(data.slice(bits / 2))}`;
}

const numbered = (bytes: Uint8Array): string => `${BigInt(`0x${toHex(bytes)}`)} (hex ${toHex(bytes)})`;

/** Readers differ on whether they reverse the UID first, so both ways are given. Of a long UID, they take four bytes. */
export function uidForms(uid: Uint8Array): Fact[] {
  const four = uid.slice(0, 4);
  const ways = [
    ['', four],
    [', reversed', reversed(four)],
  ] as const;
  const each = (name: string, form: (value: number, bytes: Uint8Array) => string): Fact[] =>
    ways.map(([way, bytes]) => [name + way, form(parseInt(toHex(bytes), 16), bytes)]);
  return [
    ...(uid.length > 4
      ? ([
          ['Whole', numbered(uid)],
          ['Whole, reversed', numbered(reversed(uid))],
        ] as Fact[])
      : []),
    ...each('32-bit', (_, bytes) => numbered(bytes)),
    ...each(
      '26-bit',
      (value) =>
        `Facility ${(value >> 16) & 0xff}, number ${value & 0xffff} (${wiegand(value & 0xffffff, 24)})`,
    ),
    ...each('34-bit', (value) => wiegand(value, 32)),
    ['40-bit', numbered(Uint8Array.from([...four, bccOf(four)]))],
  ];
}
