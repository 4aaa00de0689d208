import { hexNumber } from '../bytes';
import { addMonths, dateInWords, parseDate, type IsoDate } from '../dates';
import type { Parsed } from '../result';
import { inRange, passesLuhn, type NumberRange } from '../scheme/numbers';
import type { Choices, Item } from '../scheme/scheme';
import { listed } from '../words';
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

/** By code or by name. Several are given in the list's own order. */
export function parseChoice(choices: Choices, text: string, several = false): Parsed<string> {
  const find = (word: string): Choices[number] | undefined =>
    choices.find(({ code, name }) =>
      [code, name].some((known) => known.toLowerCase() === word.trim().toLowerCase()),
    );
  const chosen =
    several && !find(text)
      ? text
          .split(/[,;]/)
          .filter((word) => word.trim())
          .map(find)
      : [find(text)];
  if (!chosen.length || chosen.includes(undefined))
    return {
      problem: `must be ${several ? 'any of: ' : ''}${listed(
        choices.slice(0, 12).map(({ name }) => name),
        'or',
      )}`,
    };
  return { value: choices.flatMap((choice) => (chosen.includes(choice) ? choice.code : [])).join() };
}

/** For the register, which takes any script. */
export function parseLine(text: string, maxLength: number): Parsed<string> {
  if (/[^\P{Cc}\n]|\uFFFD/u.test(text))
    return { problem: 'has a character that cannot be shown: remove or retype it' };
  return text.length <= maxLength ? { value: text } : { problem: `must be ${maxLength} characters or fewer` };
}

export function parseEmail(text: string): Parsed<string> {
  return text.length <= 254 && /^[^\s@,;<>]+@[^\s@,;<>.]+(\.[^\s@,;<>.]+)+$/.test(text)
    ? parseLine(text, 254)
    : { problem: 'must be like name@example.org' };
}

/** The digits that would be dialled from the UK. */
export function dialled(phone: string): string {
  return phone
    .replace(/\(0\)/, '')
    .replace(/^\s*\+/, '00')
    .replace(/\D/g, '')
    .replace(/^00440?/, '0');
}

export function parsePhone(text: string): Parsed<string> {
  if (/^[1-9]\d{9}$/.test(text))
    return { problem: 'must begin with 0 or +. A spreadsheet may have dropped it' };
  return /^\+?[\d ().-]{7,30}$/.test(text) && /^0\d{6,16}$/.test(dialled(text))
    ? { value: text }
    : { problem: 'must be a phone number with its area code, like 01632 960001' };
}

export function parseItem({ format, maxLength, choices, several }: Item, text: string): Parsed<string> {
  if (choices) return parseChoice(choices, text, several);
  if (format === 'date') return parseDate(text);
  return format === 'bcd' ? parseDigits(text, maxLength) : parseText(text, maxLength);
}

/** No district is numbered 01 to 09, though a few are 0. */
const POSTCODE = /^([A-Z]{1,2}(?:0|[1-9][A-Z\d]?)|GIR)(\d[A-Z]{2})$/;
const inTwoParts = (code: string): string => `${code.slice(0, -3)} ${code.slice(-3)}`;

export function parsePostcode(text: string): Parsed<string> {
  const code = text.toUpperCase().replace(/[ .-]/g, '');
  if (POSTCODE.test(code)) return { value: inTwoParts(code) };
  if (/^BFPO/.test(code))
    return {
      problem: 'must be the forces postcode, which begins BF1 or BF2. Put the BFPO number in the address',
    };
  const swaps = [...code.slice(0, 8)].flatMap((character, at) =>
    character === 'O' || character === '0'
      ? code.slice(0, at) + (character === 'O' ? '0' : 'O') + code.slice(at + 1)
      : [],
  );
  const meant = swaps.find((swapped) => POSTCODE.test(swapped));
  return {
    problem: meant
      ? `may have the letter O and zero mixed up. Try ${inTwoParts(meant)}`
      : 'must be a full UK postcode, such as PE15 9LX',
  };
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
