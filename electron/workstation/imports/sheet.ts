import { Failure } from '../../../shared/errors';
import {
  MAX_COLUMNS,
  MAX_SHEET_BYTES,
  MAX_SHEET_ROWS,
  type RowMark,
} from '../../../shared/ipc/imports/types';
import { counted } from '../../../shared/words';

const MAX_CELLS = 25_000_000;
const STRAYS_NAMED = 5;
const TEXTS_SHARED = 30_000;

export interface SheetRow {
  /** As the spreadsheet numbers it. */
  row: number;
  /** Each as the CSV of the same sheet would have it, so that one set of checks serves every format. */
  cells: string[];
  /** In a text file, counting the empty cells at its end, which are not kept. */
  width?: number;
  mark?: RowMark;
}

export interface Sheet {
  /** A text file's one sheet has none. */
  name?: string;
  hidden?: boolean;
  /** Only those that hold something. */
  rows: SheetRow[];
  hiddenColumns: Set<number>;
  /** Cells that lie outside any table: how many, and where the first few are. */
  strays: { count: number; places: string[] };
}

export interface Workbook {
  sheets: Sheet[];
  /** Its day counts do not start from Excel's usual day. */
  is1904?: boolean;
  /** A word that shows why a text file's encoding is in doubt. */
  doubtfulWord?: string;
}

export function newSheet(name?: string, hidden?: boolean): Sheet {
  return { name, hidden, rows: [], hiddenColumns: new Set(), strays: { count: 0, places: [] } };
}

export function columnLetters(at: number): string {
  return (at < 26 ? '' : columnLetters(Math.floor(at / 26) - 1)) + String.fromCharCode(65 + (at % 26));
}

export function noteStray({ strays }: Sheet, row: number, at: number): void {
  if (strays.count++ < STRAYS_NAMED) strays.places.push(`${columnLetters(at)}${row}`);
}

export function setCell(sheet: Sheet, { row, cells }: SheetRow, at: number, text: string): void {
  if (!text.trim()) return;
  if (at >= MAX_COLUMNS) return noteStray(sheet, row, at);
  while (cells.length < at) cells.push('');
  cells[at] = text;
}

export function tooManyRows(name: string): Failure {
  return new Failure(
    'bad-input',
    `${name} is too large: it has more than ${counted(MAX_SHEET_ROWS, 'row')}. Split it.`,
  );
}

/** Holds a file to the limits as it is read, since a few bytes of a workbook can stand for a great many cells. */
export class Allowance {
  /** The header is not one of the rows. */
  private rows = MAX_SHEET_ROWS + 1;
  private cells = MAX_CELLS;
  private characters = MAX_SHEET_BYTES;

  private readonly texts = new Map<string, string>();

  constructor(private readonly name: string) {}

  spend(cells: number, characters = 0): void {
    if ((this.cells -= cells) < 0 || (this.characters -= characters) < 0)
      throw new Failure(
        'bad-input',
        `${this.name} is too large: its cells hold too much. Split it, or take out the columns that are not needed.`,
      );
  }

  keep(sheet: Sheet, row: SheetRow): void {
    if (!row.cells.length) return;
    if (--this.rows < 0) throw tooManyRows(this.name);
    this.spend(
      row.cells.length,
      row.cells.reduce((sum, cell) => sum + cell.length, 0),
    );
    // A copy has no room to grow, which is most of a short array.
    row.cells = row.cells.map((cell) => this.once(cell));
    sheet.rows.push(row);
  }

  /** Names, towns and house numbers come round again and again, and one copy of each will do. */
  private once(text: string): string {
    const known = this.texts.get(text);
    if (known === undefined && this.texts.size < TEXTS_SHARED) this.texts.set(text, text);
    return known ?? text;
  }
}

export interface Merge {
  at: number;
  top: number;
  bottom: number;
}

/** A cell that is merged downwards, such as a family's postcode, belongs to each row beside it. */
export function fillMerged({ rows }: Sheet, { at, top, bottom }: Merge, allowance: Allowance): void {
  let [first, end] = [0, rows.length];
  while (first < end) {
    const middle = (first + end) >> 1;
    if (rows[middle]!.row < top) first = middle + 1;
    else end = middle;
  }
  const text = rows[first]?.row === top && rows[first]!.cells[at];
  for (let next = first + 1; text && next < rows.length && rows[next]!.row <= bottom; next++) {
    const { cells } = rows[next]!;
    allowance.spend(Math.max(1, at - cells.length), text.length);
    while (cells.length < at) cells.push('');
    cells[at] = text;
  }
}
