import { hexNumber } from '../bytes';
import { addMonths, dateInWords, parseDate, type IsoDate } from '../dates';
import type { Parsed } from '../result';
import { inRange, passesLuhn, type NumberRange } from '../scheme/numbers';
import type { Item } from '../scheme/scheme';
import { toCardText, unwritableCharacter } from './text';

export function parseText(text: string, maxLength: number): Parsed<string> {
  const unwritable = unwritableCharacter(text);
  if (unwritable) {
    const codePoint = `U+${hexNumber(unwritable.codePointAt(0)!, 4)}`;
    return { problem: `has a character that cannot go on a card (${codePoint}): remove or retype it` };
  }
  const { length } = toCardText(text);
  if (length === 0) return { problem: 'has no letters that can go on a card' };
  if (length <= maxLength) return { value: text };
  return { problem: `must be ${maxLength} characters or fewer on the card, and this is ${length}` };
}

export function parseDigits(text: string, maxLength: number): Parsed<string> {
  const value = text.replace(/[ -]/g, '');
  if (!/^\d+$/.test(value)) return { problem: 'must be digits only' };
  return value.length <= maxLength ? { value } : { problem: `must be ${maxLength} digits or fewer` };
}

export function parseItem({ format, maxLength }: Item, text: string): Parsed<string> {
  if (format === 'date') return parseDate(text);
  return format === 'bcd' ? parseDigits(text, maxLength) : parseText(text, maxLength);
}

export function parsePostcode(text: string): Parsed<string> {
  const parts = /^([A-Z]{1,2}\d[A-Z\d]?|GIR)(\d[A-Z]{2})$/.exec(text.toUpperCase().replace(/[ .-]/g, ''));
  return parts
    ? { value: `${parts[1]} ${parts[2]}` }
    : { problem: 'must be a full UK postcode, such as PE15 9LX' };
}

const OLDEST_YEARS = 110;

export function parseBirthDate(text: string, today: IsoDate): Parsed<IsoDate> {
  const date = parseDate(text, [addMonths(today, -12 * OLDEST_YEARS), today]);
  if ('problem' in date) return date;
  if (date.value > today) return { problem: 'must be in the past' };
  return date.value < '1900' ? { problem: 'must be in 1900 or later' } : date;
}

export function parseExpiry(text: string, today: IsoDate): Parsed<IsoDate> {
  const date = parseDate(text, ['2000', '2099-12-31']);
  if ('problem' in date || date.value >= today) return date;
  return { problem: `must be today or later, not ${dateInWords(date.value)}` };
}

export function parseCardNumber(text: string, range: NumberRange): Parsed<string> {
  const digits = parseDigits(text, Infinity);
  if ('problem' in digits) return digits;
  if (digits.value.length !== range.first.length) return { problem: `must be ${range.first.length} digits` };
  if (!inRange(range, digits.value))
    return { problem: `must be in the scheme’s range, ${range.first} to ${range.last}` };
  return range.luhn && !passesLuhn(digits.value)
    ? { problem: 'has the wrong check digit: look for a slip' }
    : digits;
}

export function parsePin(text: string): Parsed<string> {
  const value = text.replaceAll(' ', '');
  return /^\d{4,12}$/.test(value) ? { value } : { problem: 'must be 4 to 12 digits' };
}
