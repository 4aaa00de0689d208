import type { Parsed } from './result';

/** YYYY-MM-DD. Such strings sort as their dates do. */
export type IsoDate = string;

const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);

function daysIn(year: number, month: number): number {
  return new Date(Date.UTC(2000 + (year % 400), month, 0)).getUTCDate();
}

function iso(year: number, month: number, day: number): IsoDate {
  return [String(year).padStart(4, '0'), String(month).padStart(2, '0'), String(day).padStart(2, '0')].join(
    '-',
  );
}

export function realDate(year: number, month: number, day: number): IsoDate | undefined {
  const real = year >= 1 && month >= 1 && month <= 12 && day >= 1 && day <= daysIn(year, month);
  return real ? iso(year, month, day) : undefined;
}

export function localDate(moment: Date): IsoDate {
  return iso(moment.getFullYear(), moment.getMonth() + 1, moment.getDate());
}

/** As 09:05. */
export function localTime(moment: Date): string {
  return moment.toTimeString().slice(0, 5);
}

function partsOf(date: IsoDate): [year: number, month: number, day: number] {
  return date.split('-').map(Number) as [number, number, number];
}

export function addMonths(date: IsoDate, months: number): IsoDate {
  const [year, month, day] = partsOf(date);
  const count = year * 12 + month - 1 + months;
  const [laterYear, laterMonth] = [Math.floor(count / 12), (count % 12) + 1];
  return iso(laterYear, laterMonth, Math.min(day, daysIn(laterYear, laterMonth)));
}

export function dateInWords(date: IsoDate): string {
  const [year, month, day] = partsOf(date);
  return `${day} ${MONTHS[month - 1]} ${year}`;
}

function monthNumber(text: string): number {
  if (/^\d{1,2}$/.test(text)) return Number(text);
  return text.length < 3
    ? 0
    : MONTHS.findIndex((name) => name.toLowerCase().startsWith(text.toLowerCase())) + 1;
}

/** What a date may be, which is how a two-digit year is settled when only one century fits. */
export type DateRange = [earliest: IsoDate, latest: IsoDate];

const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+/i;
const TIME = /(?:T|,?\s+)(\d\d?):\d\d(?::\d\d(?:\.\d+)?)?\s*(?:[ap]\.?m\.?)?\s*(Z|[+-]\d\d:?\d\d)?$/i;
const ORDINAL = /^(\d{1,2})(?:st|nd|rd|th)?$/i;
const EXCEL_EPOCH = Date.UTC(1899, 11, 30);

/** Day, month and year as they were typed. */
function splitDate(text: string): string[] {
  const bare = text
    .trim()
    .replace(WEEKDAY, '')
    .replace(TIME, '')
    .replace(/ of /i, ' ')
    .replace(/^(\d\d?)([a-z]{3,9})(\d{2,4})$/i, '$1 $2 $3');
  const parts = bare.split(/\s*[/.,\u2013-]\s*|\s+/);
  if (/^\d{4}$/.test(parts[0]!)) return parts.reverse();
  // With the month in words there is no doubt, whichever comes first.
  return parts.length === 3 && /^[a-z]{3}/i.test(parts[0]!) ? [parts[1]!, parts[0]!, parts[2]!] : parts;
}

const IN_FIGURES = /^\s*(\d\d?)[/. \u2013-]+(\d\d?)[/. \u2013-]+(\d{2,4})\b/;
const EIGHT_FIGURES = /^\s*(\d\d)(\d\d)((?:19|20)\d\d)\s*$/;

/** The same date with its first two numbers the other way round. */
export function withDayFirst(monthFirst: string): string {
  return monthFirst.replace(WEEKDAY, '').replace(IN_FIGURES, '$2/$1/$3').replace(EIGHT_FIGURES, '$2/$1/$3');
}

/** For a date in numbers with the year last: what its own figures say of their order. */
export function dayMonthOrder(text: string): 'day first' | 'month first' | 'either' | undefined {
  const [first = 0, second = 0] =
    (IN_FIGURES.exec(text.replace(WEEKDAY, '')) ?? EIGHT_FIGURES.exec(text))?.slice(1).map(Number) ?? [];
  if (!first || !second || first === second || (first > 12 && second > 12) || second > 31) return undefined;
  return first > 12 ? 'day first' : second > 12 ? 'month first' : 'either';
}

/** Five digits are Excel's count of days, unless they are ddmmyy that has lost its first zero. */
export function dayCountOf(text: string): { date: IsoDate; isCertain: boolean } | undefined {
  if (!/^\d{5}(\.\d+)?$/.test(text)) return undefined;
  const [day, month] = [Number(text[0]), Number(text.slice(1, 3))];
  return {
    date: new Date(EXCEL_EPOCH + parseInt(text) * 86_400_000).toISOString().slice(0, 10),
    isCertain: Boolean(day) && (Number(text) % 1 > 0 || month < 1 || month > 12),
  };
}

export const NUMBER_FOR_DATE = 'is a bare number, which could be several dates. Write it like 16/05/1939';

/** Excel's count of days, or eight digits that are a date one way round only. */
function parseUnpunctuated(digits: string): Parsed<IsoDate> {
  const count = dayCountOf(digits);
  if (count) return count.isCertain ? { value: count.date } : { problem: NUMBER_FOR_DATE };
  const part = (from: number, to: number): number => Number(digits.slice(from, to));
  const readings = [
    realDate(part(0, 4), part(4, 6), part(6, 8)),
    realDate(part(4, 8), part(2, 4), part(0, 2)),
  ].filter((date) => /^(19|20)/.test(date ?? ''));
  return digits.length === 8 && readings.length === 1 ? { value: readings[0]! } : { problem: NOT_A_DATE };
}

const NOT_A_DATE = 'must be a date, such as 16/05/1939 or 1939-05-16';

/** Reads dates as British offices write them: day first, ISO, month names, with a time, or Excel's own. It never guesses. */
export function parseDate(text: string, range?: DateRange): Parsed<IsoDate> {
  if (/^\d+(\.\d+)?$/.test(text.trim())) return parseUnpunctuated(text.trim());
  const [, hour, zone] = TIME.exec(text.trim()) ?? [];
  if (zone?.toUpperCase() === 'Z' && hour === '23')
    return { problem: 'is late on its day in UTC, so may be the next day here. Give the date alone' };
  const parts = splitDate(text);
  if (parts.length !== 3) return { problem: NOT_A_DATE };
  const [day = '', month = '', year = ''] = parts;
  const missing = Object.entries({ day, month, year }).flatMap(([name, part]) => (part ? [] : [name]));
  if (missing.length) return { problem: `must include a ${missing.join(' and ')}` };
  if (!/^(\d\d){1,2}$/.test(year)) return { problem: 'must have a year of 4 digits' };

  const years = year.length === 4 ? [year] : [`19${year}`, `20${year}`];
  const dates = years.flatMap(
    (whole) => realDate(Number(whole), monthNumber(month), Number(ORDINAL.exec(day)?.[1])) ?? [],
  );
  if (!dates.length) return { problem: 'must be a real date, with the day before the month' };
  const possible =
    year.length === 4 || !range ? dates : dates.filter((date) => range[0] <= date && date <= range[1]);
  return possible.length === 1
    ? { value: possible[0]! }
    : { problem: `must have a year of 4 digits: ${year} could be ${years.join(' or ')}` };
}

export const momentOf = (at: string): string =>
  new Date(at).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' });
