// A workbook's numbers and dates as text.
import { dateFromSerial, format, getFormatDateInfo, getFormatInfo } from 'numfmt';

/** Excel keeps 15 digits of a number, and turns any more into zeros. */
const EXACT_BELOW = 1e15;
const DAYS_1900_TO_1904 = 1462;
const LAST_DAY = 2_958_465;
/** Arithmetic can leave midnight a moment short. */
const A_SECOND = 1 / 86_400;
const SHOWING = { throws: false, nbsp: false };

const two = (part: number | string): string => String(part).padStart(2, '0');

export function plainNumber(value: number): string {
  if (Math.abs(value) >= EXACT_BELOW) return value.toExponential(5).toUpperCase();
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
}

/** The day as it is written, whatever this computer's time zone. Only a time in UTC needs its hour to be judged. */
export function isoCell(iso: string): string {
  const [, year, month, day] = /^(\d{4})-(\d\d)-(\d\d)(?!T23.*Z)/.exec(iso) ?? [];
  return year ? `${day}/${month}/${year}` : iso;
}

/** A formula whose result was never saved, as it would be typed. */
export function uncalculated(formula: string): string {
  return `=${formula.replace(/^\w*:?=/, '').trim() || '…'}`;
}

export interface CellFormat {
  number(value: number): string;
  text(value: string): string;
}

export const GENERAL: CellFormat = { number: plainNumber, text: (value) => value };

function dayOf(serial: number): string {
  if (serial < 0 || serial > LAST_DAY) return '########';
  const [year, month, day] = dateFromSerial(Math.floor(serial + A_SECOND));
  return `${two(day!)}/${two(month!)}/${year}`;
}

/** Zeros, letters and dashes that a format adds are part of an identifier. Separators, decimals and currency are only looks. */
export function cellFormat(pattern: string, is1904: boolean): CellFormat {
  const { type } = getFormatInfo(pattern);
  if (type === 'error') return GENERAL;
  const shown = (value: number | string): string => format(pattern, value, SHOWING).trim();
  const text = /["\\][^;]*@|@[^;]*["\\]/.test(pattern) ? shown : GENERAL.text;
  const { year, month, day } = getFormatDateInfo(pattern);
  if (year || month || day)
    return {
      text,
      number(days) {
        // A year that is typed into a date cell is taken for a count of days, and so is a month with no day for its first.
        if (year && Number.isInteger(days) && days >= 1900 && days < 2100 && !is1904) return String(days);
        const serial = days + (is1904 ? DAYS_1900_TO_1904 : 0);
        // With no year typed, a spreadsheet supplies the present one, and hides it.
        if (!year && day && month) return format('dd-mmm', serial, SHOWING);
        return !day && dayOf(serial).startsWith('01/') ? format('mmm-yy', serial, SHOWING) : dayOf(serial);
      },
    };
  if (type === 'time') return { text, number: (days) => format('[h]:mm', days, SHOWING) };
  const figures = pattern.split(';')[0]!.replace(/"[^"]*"|\\.|\[[^\]]*\]/g, '');
  const isOnlyLooks = type === 'currency' || (/[.,]|E[+-]/i.test(figures) && !/^00/.test(figures));
  if (isOnlyLooks && type !== 'percent') return { text, number: plainNumber };
  return {
    text,
    number(value) {
      const isExact = Number.isInteger(value) || type === 'percent' || type === 'fraction';
      return (isExact && Math.abs(value) < EXACT_BELOW && shown(value)) || plainNumber(value);
    },
  };
}
