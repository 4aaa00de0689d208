import type { Scheme } from './scheme';

export type NumberRange = Scheme['numbers'];

export function passesLuhn(digits: string): boolean {
  const weighted = [...digits].reverse().map((digit, at) => Number(digit) * (at % 2 ? 2 : 1));
  return weighted.reduce((sum, value) => sum + (value > 9 ? value - 9 : value), 0) % 10 === 0;
}

export function inRange({ first, last }: NumberRange, number: string): boolean {
  return number.length === first.length && number >= first && number <= last;
}

/** The range's numbers in order, from `start` on. */
export function* numbersFrom(range: NumberRange, start = range.first): Generator<string> {
  for (let value = BigInt(start); value <= BigInt(range.last); value++) {
    const number = value.toString().padStart(range.first.length, '0');
    if (!range.luhn || passesLuhn(number)) yield number;
  }
}
