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

/** Reads ISO dates and British ones (day first, the month as a number or a name). Never guesses a century. */
export function parseDate(text: string): Parsed<IsoDate> {
  const parts = text.trim().split(/\s*[/.,-]\s*|\s+/);
  if (parts.length !== 3) return { problem: 'must be a date, such as 16/05/1939 or 1939-05-16' };
  const [day = '', month = '', year = ''] = /^\d{4}$/.test(parts[0]!) ? parts.reverse() : parts;
  const missing = Object.entries({ day, month, year }).flatMap(([name, part]) => (part ? [] : [name]));
  if (missing.length) return { problem: `must include a ${missing.join(' and ')}` };
  if (!/^\d{4}$/.test(year)) return { problem: 'must have a year of 4 digits' };
  const dayNumber = Number(/^(\d{1,2})(?:st|nd|rd|th)?$/i.exec(day)?.[1]);
  const value = realDate(Number(year), monthNumber(month), dayNumber);
  return value ? { value } : { problem: 'must be a real date, with the day before the month' };
}
