import { dayMonthOrder, type IsoDate } from '../../../shared/dates';
import { Failure } from '../../../shared/errors';
import type { Cardholder } from '../../../shared/holder/cardholder';
import {
  PAGE_OF_ROWS,
  ROW_KINDS,
  type ImportRow,
  type ImportView,
  type RowKind,
  type RowProblem,
} from '../../../shared/ipc/imports/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import { fieldsOf, matchColumns, plainHeading, type Field } from './fields';
import { inTurns, type Watcher } from './in-turns';
import { cellText, checkRow, type Layout } from './row';
import type { Sheet } from './sheet';

const TITLE_ROWS = 30;
const MAX_COLUMNS = 200;

export interface StagedRow {
  row: number;
  cells: string[];
  kind: RowKind;
  holder?: Cardholder;
  problems?: ImportRow['problems'];
  note?: string;
  /** For a renewal. */
  holderId?: string;
  leftOut?: boolean;
}

const isEmpty = (cells: string[]): boolean => cells.every((cell) => !cell.trim());

/** The row with the most known headings, on whichever sheet; failing any, the first with several cells. */
function findHeader(
  sheets: Sheet[],
  score: (cells: string[]) => number,
): { sheet: Sheet; at: number } | undefined {
  const candidates = sheets.flatMap((sheet) =>
    sheet
      .slice(0, TITLE_ROWS)
      .flatMap((cells, at) =>
        cells.filter((cell) => cell.trim()).length > 1 ? { sheet, at, score: score(cells) } : [],
      ),
  );
  return candidates.sort((a, b) => b.score - a.score)[0];
}

/** A file on its way in: nothing here is stored yet. */
export class Staging {
  readonly headings: string[];
  readonly rows: StagedRow[] = [];
  readonly mapping: (string | undefined)[];
  checkedOn?: IsoDate;
  private readonly fields: Field[];

  constructor(
    readonly fileName: string,
    sheets: Sheet[],
    readonly scheme: Scheme,
    remembered?: ReadonlyMap<string, string>,
  ) {
    this.fields = fieldsOf(scheme);
    const match = (cells: string[]): (string | undefined)[] =>
      matchColumns(cells.slice(0, MAX_COLUMNS), this.fields, remembered);
    const header = findHeader(sheets, (cells) => new Set(match(cells).filter(Boolean)).size);
    if (!header)
      throw new Failure(
        'bad-input',
        `${fileName} ${sheets.flat().every(isEmpty) ? 'is empty' : 'has no row of headings, such as First name and Last name'}.`,
      );
    const headerCells = header.sheet[header.at]!;
    if (headerCells.findLastIndex((cell) => cell.trim()) >= MAX_COLUMNS)
      throw new Failure('bad-input', `${fileName} has more than ${MAX_COLUMNS} columns.`);
    this.headings = headerCells.slice(0, MAX_COLUMNS).map(cellText);
    this.mapping = match(this.headings);

    // Reports repeat their headings on each page.
    const isHeader = (cells: string[]): boolean => headerCells.every((heading, at) => heading === cells[at]);
    header.sheet.forEach(
      (cells, at) =>
        at > header.at &&
        !isEmpty(cells) &&
        !isHeader(cells) &&
        this.rows.push({ row: at + 1, cells, kind: 'problem' }),
    );
  }

  get missing(): string[] {
    return this.fields
      .filter(({ field, required }) => required && !this.mapping.includes(field))
      .map(({ name }) => name);
  }

  get importable(): StagedRow[] {
    return this.rows.filter(({ kind }) => kind === 'good' || kind === 'duplicate' || kind === 'renewal');
  }

  /** Gives what to remember of the correction. */
  map(column: number, field: string | undefined): [heading: string, field: string] {
    if (column >= this.headings.length || (field && !this.fields.some((known) => known.field === field)))
      throw new Failure('bad-input', 'There is no such column or field.');
    this.mapping[column] = field;
    return [plainHeading(this.headings[column]!), field ?? ''];
  }

  rowAt(row: number): StagedRow {
    const found = this.rows.find((staged) => staged.row === row);
    if (!found) throw new Failure('bad-input', `There is no row ${row}.`);
    return found;
  }

  /** Checks each row by itself. A fixed date can change what its whole column means, so all are checked again. */
  async check(today: IsoDate, watch?: Watcher): Promise<void> {
    const fields = this.mapping.map((field) => this.fields.find((known) => known.field === field));
    const monthFirst = new Set<number>();
    for (const [at, field] of fields.entries()) {
      if (field?.format === 'date')
        await inTurns(
          this.rows,
          ({ cells }) => dayMonthOrder(cells[at] ?? '') === 'month first' && monthFirst.add(at),
        );
    }
    const layout: Layout = { scheme: this.scheme, fields, monthFirst, today };
    const checkOne = (staged: StagedRow): void => {
      const checked = checkRow(staged.cells, layout);
      const kind = staged.leftOut ? 'left-out' : 'holder' in checked ? 'good' : 'problem';
      Object.assign(
        staged,
        { holder: undefined, problems: undefined, note: undefined, holderId: undefined },
        checked,
        { kind },
      );
    };
    await inTurns(this.rows, checkOne, (fraction) => watch?.('checking', fraction));
    this.checkedOn = today;
  }

  /** Back to what `check` found, for when only the register may have changed. */
  forgetMatches(): void {
    for (const staged of this.rows)
      if (staged.holder && !staged.leftOut)
        Object.assign(staged, { kind: 'good', problems: undefined, note: undefined, holderId: undefined });
  }

  view(): ImportView {
    const counts = Object.fromEntries(ROW_KINDS.map((kind) => [kind, 0])) as ImportView['counts'];
    for (const { kind } of this.rows) counts[kind]++;
    return {
      fileName: this.fileName,
      schemeName: this.scheme.name,
      columns: this.headings.map((heading, at) => ({
        heading,
        field: this.mapping[at],
        sample: cellText(this.rows[0]?.cells[at]).slice(0, 60),
      })),
      fields: this.fields.map(({ field, name }) => ({ field, name })),
      missing: this.missing,
      counts,
    };
  }

  page(kind: RowKind, from: number): ImportRow[] {
    return this.rows
      .filter((staged) => staged.kind === kind)
      .slice(from, from + PAGE_OF_ROWS)
      .map(({ row, cells, problems = [], note }) => ({
        row,
        cells: this.headings.map((_, at) => cellText(cells[at])),
        problems,
        note,
      }));
  }

  problems(): RowProblem[] {
    return this.rows.flatMap(({ kind, row, problems = [] }) =>
      kind === 'problem'
        ? problems.map(({ at, message }) => ({ row, column: this.headings[at] ?? '', message }))
        : [],
    );
  }
}
