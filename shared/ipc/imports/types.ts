export const MAX_SHEET_BYTES = 200 * 1024 * 1024;
export const MAX_SHEET_ROWS = 1_000_000;

export interface RowProblem {
  /** As the spreadsheet numbers it. */
  row: number;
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

export interface ImportView {
  fileName: string;
  schemeName: string;
  columns: { heading: string; sample: string; field?: string }[];
  fields: { field: string; name: string }[];
  /** The names of the fields that every row needs, and that no column gives. */
  missing: string[];
  counts: Record<RowKind, number>;
}

export interface ImportProgress {
  stage: 'reading' | 'checking' | 'matching' | 'storing';
  /** Of that stage. */
  fraction: number;
  stoppable: boolean;
}

export interface ImportRow {
  row: number;
  cells: string[];
  /** By column; -1 for the row as a whole. */
  problems: { at: number; message: string }[];
  note?: string;
}

export const PAGE_OF_ROWS = 50;
