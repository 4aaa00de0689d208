// What a column's cells show between them, and no one cell can.
import { dayCountOf, dayMonthOrder, NUMBER_FOR_DATE, withDayFirst } from '../../../shared/dates';
import type { DateOrder } from '../../../shared/ipc/imports/types';
import type { Parsed } from '../../../shared/result';
import { cellText, isRemark, placeholderIn, type Habits } from './cell';
import type { Field } from './fields';
import { inTurns } from './in-turns';
import type { Column, Row } from './table';

const HEADED_MONTH_FIRST = /(?<![a-z]|[yd][/. -])mm?[/. -]?dd?[/. -]?y{1,4}\b|month\W+day\W+year/i;
/** In a column that is not used, nothing looser is taken for a date. */
const PLAINLY_A_DATE = /^\d\d?\/\d\d?\/\d{4}\b/;

class Evidence {
  dayFirst = false;
  monthFirst = false;
  /** In a cell that has been changed since. */
  wasMonthFirst = false;
  /** Five-digit numbers that can only be counts of days, and those that could be ddmmyy too. */
  dayCounts = 0;
  doubtfulCounts = 0;
  otherNumber = false;
  lowerCase = false;
  withDigits = 0;
  withoutDigits = 0;

  seeDate(cell: string, original: string): void {
    const [text, before] = [cellText(cell), cellText(original)];
    const order = dayMonthOrder(before);
    this.dayFirst ||= order === 'day first';
    this.wasMonthFirst ||= order === 'month first';
    this.monthFirst ||= (text === before ? order : dayMonthOrder(text)) === 'month first';
    const count = dayCountOf(before);
    if (count) this[count.isCertain ? 'dayCounts' : 'doubtfulCounts']++;
    this.otherNumber ||= /^(\d{6}|0\d{4})(\.0+)?$/.test(before);
  }

  /** Mending the dates that gave it away does not make the rest day first, unless others show that it was a slip. */
  get isMonthFirst(): boolean {
    return this.monthFirst || (this.wasMonthFirst && !this.dayFirst);
  }
}

interface Source {
  /** What the user says. */
  order?: DateOrder;
  /** Its date cells are true dates, however its text is written. */
  isWorkbook: boolean;
  is1904?: boolean;
}

function orderOf(own: Evidence, isAnyMonthFirst: boolean, { order, isWorkbook }: Source): Habits['order'] {
  if (order === 'day-first') return undefined;
  if (!order) return own.isMonthFirst ? 'doubtful' : isAnyMonthFirst && !own.dayFirst ? 'suspect' : undefined;
  if (own.dayFirst) return own.wasMonthFirst ? 'mixed' : undefined;
  return own.wasMonthFirst || !isWorkbook ? 'month-first' : 'suspect';
}

/** Sets each column's habits. Gives whether any date has its month first. */
export async function learnHabits(rows: Row[], fields: Map<string, Field>, source: Source): Promise<boolean> {
  const seen = new Map<Column, Evidence>();
  await inTurns(rows, ({ table, cells, original = cells }) =>
    table.columns.forEach((column, at) => {
      const field = fields.get(column.field ?? '');
      const cell = cells[at] ?? '';
      const isDate = field ? field.format === 'date' : PLAINLY_A_DATE.test(cell);
      if (!isDate && field?.kind !== 'name' && field?.kind !== 'identifier') return;
      const evidence = seen.get(column) ?? seen.set(column, new Evidence()).get(column)!;
      if (isDate) evidence.seeDate(cell, original[at] ?? '');
      else if (field!.kind === 'name') evidence.lowerCase ||= /\p{Ll}/u.test(cell);
      else if (/\d/.test(cell)) evidence.withDigits++;
      else if (cell.trim() && !placeholderIn(cellText(cell), field!) && !isRemark(cellText(cell)))
        evidence.withoutDigits++;
    }),
  );
  for (const [{ heading }, evidence] of seen) evidence.monthFirst ||= HEADED_MONTH_FIRST.test(heading);
  const all = [...seen.values()];
  const isAnyMonthFirst = all.some(({ isMonthFirst }) => isMonthFirst);
  for (const [column, own] of seen)
    column.habits = {
      order: orderOf(own, isAnyMonthFirst, source),
      // One count of days in eight also reads as ddmmyy. Where most do, the rest are slips.
      numbers:
        own.otherNumber || source.is1904 || own.doubtfulCounts > own.dayCounts
          ? 'doubtful'
          : own.dayCounts
            ? 'days'
            : undefined,
      isNumbered: own.withDigits > 0 && own.withDigits >= own.withoutDigits,
      isInCapitals: rows.length > 1 ? !own.lowerCase : !all.some(({ lowerCase }) => lowerCase),
    };
  return isAnyMonthFirst || all.some(({ wasMonthFirst }) => wasMonthFirst);
}

/** A date as the checks should see it, given its column. */
export function dateIn(text: string, { order, numbers }: Habits = {}): Parsed<string> {
  const count = numbers && dayCountOf(text);
  if (count) return numbers === 'days' ? { value: count.date } : { problem: NUMBER_FOR_DATE };
  const own = order && dayMonthOrder(text);
  if (own === 'either' && order !== 'month-first')
    return {
      problem: `is ${text}, and other dates in ${order === 'suspect' ? 'the file' : 'this column'} have the month first, or a heading says so. Write the month in words`,
    };
  const isSwapped =
    own === 'either' || (own === 'month first' && (order === 'month-first' || order === 'mixed'));
  return { value: isSwapped ? withDayFirst(text) : text };
}
