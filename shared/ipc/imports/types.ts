export const MAX_SHEET_BYTES = 200 * 1024 * 1024;
export const MAX_SHEET_ROWS = 1_000_000;
export const MAX_COLUMNS = 200;

export interface RowPlace {
  /** As the spreadsheet numbers it. */
  row: number;
  /** Only where the file has several. */
  sheet?: string;
}

export function placeInWords({ row, sheet }: RowPlace): string {
  return sheet === undefined ? `row ${row}` : `row ${row} of “${sheet}”`;
}

export interface RowProblem extends RowPlace {
  /** Its heading in the file. */
  column: string;
  message: string;
}

/**
 * `duplicate`: like someone else, and imported unless left out. `renewal`: in the register, with a card that is
 * running out. `known`: in the register, in a batch or higher up the file, and so not imported.
 */
export const ROW_KINDS = ['good', 'problem', 'duplicate', 'renewal', 'known', 'left-out'] as const;
export type RowKind = (typeof ROW_KINDS)[number];

/** How a workbook can show that a row may not be meant. */
export const ROW_MARKS = ['hidden', 'struck'] as const;
export type RowMark = (typeof ROW_MARKS)[number];

export const DATE_ORDERS = ['day-first', 'month-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** Something about the file as a whole that its user should know. */
export interface ImportNotice {
  about: RowMark | 'sheets' | 'layout' | 'columns' | 'dates' | 'encoding' | 'placeholders';
  message: string;
}

export interface ImportView {
  fileName: string;
  schemeName: string;
  /** Those of a workbook that hold a table. */
  sheets: { name: string; rows: number; isHidden: boolean; isRead: boolean }[];
  /** A blank one has neither a heading nor values. */
  columns: { heading: string; sample: string; field?: string; isBlank: boolean }[];
  fields: { field: string; name: string }[];
  /** The names of the fields that every row needs, and that no column gives. */
  missing: string[];
  /** On what is missing. */
  advice?: string;
  notices: ImportNotice[];
  /** Undefined until the user says. */
  dateOrder?: DateOrder;
  /** Not counting those that are left out. */
  marked: Record<RowMark, number>;
  counts: Record<RowKind, number>;
}

export interface ImportProgress {
  stage: 'reading' | 'checking' | 'matching' | 'storing';
  /** Of that stage. */
  fraction: number;
  stoppable: boolean;
}

export interface ImportRow extends RowPlace {
  /** Its own: each sheet, and each part of one, may have others. */
  columns: { heading: string; isUsed: boolean }[];
  cells: string[];
  /** By column; -1 for the row as a whole. */
  problems: { at: number; message: string }[];
  note?: string;
  /** What will go on the chip as their house, where no cell says just that. */
  house?: string;
  mark?: RowMark;
}

export const PAGE_OF_ROWS = 50;
