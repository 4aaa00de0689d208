import type { IsoDate } from '../../../shared/dates';
import { Failure } from '../../../shared/errors';
import type { Cardholder } from '../../../shared/holder/cardholder';
import { checkHolder } from '../../../shared/holder/check';
import { parseBirthDate, parseDigits, parsePostcode } from '../../../shared/holder/parsers';
import { nested } from '../../../shared/holder/record-fields';
import type { ImportRow } from '../../../shared/ipc/imports/types';
import type { Parsed } from '../../../shared/result';
import { isUnique, type Scheme } from '../../../shared/scheme/scheme';
import { cellText, isRemark, placeholderIn, ruinOf, withoutDecimals } from './cell';
import type { Field } from './fields';
import { dateIn } from './habits';
import { isFlat, isFlatHeading, joinHouse, splitAddress, startsWithHouse } from './house';
import { columnLetters } from './sheet';
import type { Column, Row } from './table';

export interface Rules {
  scheme: Scheme;
  fields: Map<string, Field>;
  today: IsoDate;
  /** Is told of each placeholder that is read as an empty cell. */
  onPlaceholder?(column: Column, text: string): void;
}

export interface Problem {
  at: number;
  message: string;
  /** Fields that would put it right, and that the row has no column for. */
  needs?: string[];
  /** The one that it is about. Given with `needs`. */
  field?: string;
}

type Problems = Problem[];
export type Checked = { holder: Cardholder } | { problems: Problems };

const YES = /^(y|yes|true|1|x|✓|✔)$/i;
const NO = /^(n|no|false|0)$/i;
const EXCUSES: Record<string, string[]> = {
  forename: ['oneName'],
  surname: ['oneName'],
  houseNumber: ['noFixedAbode'],
  postcode: ['noFixedAbode'],
};
const [HOUSE, STREET, SECOND_LINE] = ['houseNumber', 'addressLines.0', 'addressLines.1'];

/** An empty value for a cell that holds nothing, or says so. */
function valueOf(cell: string | undefined, column: Column, field: Field, rules: Rules): Parsed<string> {
  const isAddress = field.field === HOUSE || field.field === STREET;
  const text = withoutDecimals(
    cellText(isAddress ? cell?.trim().replace(/[ ,]*[\r\n]+/g, ', ') : cell),
    field,
  );
  if (!text) return { value: '' };
  const placeholder = placeholderIn(text, field, column.habits?.isInCapitals);
  if (!placeholder) {
    const problem = ruinOf(text, field, column.habits);
    return problem ? { problem } : field.format === 'date' ? dateIn(text, column.habits) : { value: text };
  }
  // Whether they are to have the service cannot be told.
  const isOpen = placeholder === 'unknown' && field.field.startsWith('services.');
  if (isOpen || (field.required && field.kind === 'name' && text.length > 1))
    return /^\?+$/.test(text) && !isOpen
      ? { value: text }
      : { problem: `is “${text}”, which is a placeholder. Type the real one, or empty the cell` };
  rules.onPlaceholder?.(column, text);
  return { value: '' };
}

/** A row's values by field, each with the column that gave it. */
class Values {
  readonly problems: Problems = [];
  readonly input: Record<string, string> = {};
  readonly givenBy = new Map<string, number>();
  /** Columns whose placeholder was read as empty. */
  readonly emptied = new Set<number>();

  constructor(
    private readonly row: Row,
    private readonly rules: Rules,
  ) {
    const { columns } = row.table;
    const houses: { heading: string; text: string }[] = [];
    columns.forEach((column, at) => {
      const field = rules.fields.get(column.field ?? '');
      if (!field || !row.cells[at]) return;
      const read = valueOf(row.cells[at], column, field, rules);
      if ('problem' in read) this.report(at, read.problem);
      else if (!read.value) return void (cellText(row.cells[at]) && this.emptied.add(at));
      const text = 'value' in read ? read.value : cellText(row.cells[at]);
      const earlier = this.input[field.field];
      if (field.field === HOUSE) houses.push({ heading: column.heading, text });
      else if (earlier !== undefined && earlier.toLowerCase() !== text.toLowerCase())
        this.report(at, 'is given in two columns, which disagree');
      this.input[field.field] ??= text;
      if (!this.givenBy.has(field.field)) this.givenBy.set(field.field, at);
    });
    this.settleHouse(houses);
  }

  report(at: number, message: string): void {
    const { name } = this.rules.fields.get(this.row.table.columns[at]!.field!)!;
    this.problems.push({ at, message: `${name} ${message}` });
  }

  private settleHouse(houses: { heading: string; text: string }[]): void {
    const isWhole = ({ heading }: Pick<Column, 'heading'>): boolean => !isFlatHeading(heading);
    const street = this.input[STREET];
    if (
      street &&
      !houses.some(isWhole) &&
      this.rules.fields.get(HOUSE)?.required &&
      !YES.test(this.input.noFixedAbode ?? '')
    ) {
      const hasColumn = this.row.table.columns.some((column) => column.field === HOUSE && isWhole(column));
      const second = this.input[SECOND_LINE] ?? '';
      // Flats at two numbers of one street can share a postcode.
      const isInTwo = isFlat(street) && !splitAddress(street, false)?.[1] && startsWithHouse(second);
      const [text, rest = ''] = splitAddress(street, !hasColumn) ?? [];
      if (text) {
        houses.push({ heading: '', text });
        this.input[STREET] = rest;
        if (isInTwo) {
          const [number, road] = splitAddress(second, false)!;
          houses.push({ heading: '', text: number });
          this.input[SECOND_LINE] = road;
        }
        if (!this.givenBy.has(HOUSE)) this.givenBy.set(HOUSE, this.givenBy.get(STREET)!);
      }
    }
    if (!houses.length) return;
    const house = houses.length === 1 && isWhole(houses[0]!) ? houses[0]!.text : joinHouse(houses);
    if (house) this.input[HOUSE] = house;
    else this.report(this.givenBy.get(HOUSE)!, 'is given in two columns, which disagree');
  }
}

/** Moves what the row says of services out of `input`. */
function takeServices(values: Values, scheme: Scheme): Cardholder['services'] {
  const services: Cardholder['services'] = {};
  const refused: string[] = [];
  for (const [path, at] of values.givenBy) {
    if (!path.startsWith('services.')) continue;
    const [[, id = '', tag], text] = [path.split('.'), values.input[path]!];
    if (tag) (services[id] ??= {})[tag] = text;
    else if (YES.test(text)) services[id] ??= {};
    else if (NO.test(text)) refused.push(id);
    else {
      // A column headed with the name of a service of one item may well hold that item.
      const [only, ...others] = scheme.services
        .find((service) => service.id === id)!
        .items.filter(({ several }) => !several);
      if (only && !others.length && !isRemark(text, isUnique(only))) (services[id] ??= {})[only.tag] ??= text;
      else if (!values.problems.some((problem) => problem.at === at)) values.report(at, 'must be yes or no');
    }
  }
  for (const id of refused)
    if (services[id])
      values.report(values.givenBy.get(`services.${id}`)!, 'says no, but the row has details for it');
  return services;
}

export const hasSpareCells = ({ cells, table }: Row): boolean =>
  cells.length > table.columns.length && cells.slice(table.columns.length).some((cell) => cellText(cell));

/** One row's cells as a cardholder, by the same checks as the desk's form. */
export function checkRow(row: Row, rules: Rules): Checked {
  const { scheme, today } = rules;
  const values = new Values(row, rules);
  const { problems, givenBy } = values;
  if (hasSpareCells(row))
    problems.unshift({
      at: -1,
      message:
        'This row has more cells than there are headings: look for a comma that needs quotation marks round it',
    });
  const services = takeServices(values, scheme);
  // Not a spread: with a member added, each makes a hidden class, and a long file's take a third of its memory.
  const input = Object.assign(nested(values.input), { services });

  try {
    const { holder } = checkHolder(scheme, input, { today, pinOptional: true });
    return problems.length ? { problems } : { holder };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const columnOf = (path: string): number =>
      givenBy.get(path) ??
      [path, path === HOUSE ? STREET : path.split('.', 2).join('.')]
        .map((wanted) => row.table.columns.findIndex(({ field }) => field === wanted))
        .find((at) => at >= 0) ??
      -1;
    const found = error.problems.map(({ field, message }): Problem => {
      const at = columnOf(field);
      const needs = (givenBy.has(field) ? [] : [field, ...(EXCUSES[field] ?? [])]).filter(
        (path) => rules.fields.has(path) && !row.table.columns.some((column) => column.field === path),
      );
      const why = values.emptied.has(at) ? `. “${cellText(row.cells[at])}” is a placeholder` : '';
      return { at, message: message + why, ...(needs.length && { needs, field }) };
    });
    return {
      problems: [
        ...problems,
        ...found.filter(({ at }) => at < 0 || !problems.some((problem) => problem.at === at)),
      ].sort((a, b) => a.at - b.at),
    };
  }
}

/** Who a row is about, as far as that can be read. What is in doubt is left out, but for a name. */
export function identityIn(row: Row, rules: Rules): Cardholder {
  const { input, givenBy, problems } = new Values(row, rules);
  const read = (
    field: string,
    parse: (text: string) => Parsed<string>,
    text = input[field],
  ): string | undefined => {
    const parsed = parse(text ?? '');
    return 'value' in parsed && !problems.some(({ at }) => at === givenBy.get(field))
      ? parsed.value
      : undefined;
  };
  const postcodes = [input.postcode, ...(hasSpareCells(row) ? row.cells : [])];
  return {
    forename: input.forename?.slice(0, 200),
    surname: input.surname?.slice(0, 200),
    dateOfBirth: read('dateOfBirth', (text) => parseBirthDate(text, rules.today)),
    postcode: postcodes.map((text) => read('postcode', parsePostcode, text)).find(Boolean),
    cardNumber: read('cardNumber', (text) => parseDigits(text, 20)),
    services: {},
  };
}

/** The row with an empty column for each thing that it lacks, so that it can be fixed though its file has no such column. */
export function withRoomToFix(
  row: Row & { problems?: Problems },
  fields: Rules['fields'],
): Row & { problems: Problems } {
  const { table, cells, problems = [] } = row;
  const needed = hasSpareCells(row) ? [] : [...new Set(problems.flatMap(({ needs = [] }) => needs))];
  const added = needed.map((field) => ({ heading: fields.get(field)!.name, field }));
  const width = table.columns.length;
  return {
    ...row,
    table: added.length ? { ...table, columns: [...table.columns, ...added] } : table,
    cells: added.length ? cells.slice(0, width) : cells,
    problems: problems.map(({ at, message, field = '' }) => ({
      at: needed.includes(field) ? width + needed.indexOf(field) : at,
      message,
    })),
  };
}

/** For the window, with any cells that the row has beyond its headings. */
export function shownRow(row: Row & { problems: Problems }): Omit<ImportRow, 'sheet'> {
  const { columns } = row.table;
  const width = Math.max(columns.length, row.cells.findLastIndex((cell) => cell.trim()) + 1);
  return {
    row: row.row,
    cells: Array.from({ length: width }, (_, at) => cellText(row.cells[at])),
    columns: Array.from({ length: width }, (_, at) => ({
      heading: columns[at]?.heading ?? `Column ${columnLetters(at)}`,
      isUsed: Boolean(columns[at]?.field),
    })),
    problems: row.problems,
    mark: row.mark,
  };
}
