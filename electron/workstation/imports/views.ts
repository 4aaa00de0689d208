// A staged file as the window and the command line show it.
import {
  PAGE_OF_ROWS,
  ROW_KINDS,
  type ImportRow,
  type ImportView,
  type RowKind,
  type RowPlace,
  type RowProblem,
} from '../../../shared/ipc/imports/types';
import { cellText } from './cell';
import { plainHeading } from './fields';
import { noticesOf } from './notices';
import { shownRow, withRoomToFix } from './row';
import type { Staging } from './staging';
import type { Column } from './table';

/** Each column's first value. */
function samplesOf({ rows }: Staging): Map<Column, string> {
  const samples = new Map<Column, string>();
  let [table, left] = [rows[0]?.table, 1000];
  for (const row of rows) {
    if (row.table !== table) [table, left] = [row.table, 1000];
    if (left-- > 0)
      row.table.columns.forEach((column, at) => {
        if (row.cells[at]?.trim() && !samples.has(column))
          samples.set(column, cellText(row.cells[at]).slice(0, 60));
      });
  }
  return samples;
}

/** How to make a missing column from one that holds too much. */
function adviceOn({ missing, columns, mapping }: Staging): string | undefined {
  if (!missing.length) return undefined;
  const split = 'Split it in the spreadsheet, with Data › Text to Columns.';
  const names = columns.find(({ heading }) =>
    /^(full)?name$|^(pupil|student|child)s?name$/.test(plainHeading(heading)),
  );
  if (names && !(mapping.includes('forename') && mapping.includes('surname')))
    return `“${names.heading}” may hold whole names, and where a surname begins cannot be guessed. ${split}`;
  const address = columns.find(({ field }) => field === 'addressLines.0');
  return address && !mapping.includes('postcode')
    ? `If “${address.heading}” ends with the postcode, that needs a column of its own. ${split}`
    : undefined;
}

export function viewOf(staging: Staging): ImportView {
  const { fileName, scheme, rows, sheets, chosen, columns, fields, missing, dateOrder } = staging;
  const counts = Object.fromEntries(ROW_KINDS.map((kind) => [kind, 0])) as ImportView['counts'];
  const marked = { hidden: 0, struck: 0 };
  for (const { kind, mark, leftOut } of rows) {
    if (kind) counts[kind]++;
    if (mark && !leftOut) marked[mark]++;
  }
  const samples = samplesOf(staging);
  return {
    fileName,
    schemeName: scheme.name,
    sheets: sheets.flatMap((sheet) =>
      sheet.name === undefined || !sheet.tables.length
        ? []
        : {
            name: sheet.name,
            rows: sheet.rows.length,
            isHidden: Boolean(sheet.hidden),
            isRead: chosen.includes(sheet),
          },
    ),
    columns: columns.map((column) => ({
      heading: column.heading,
      field: column.field,
      sample: samples.get(column) ?? '',
      isBlank: Boolean(column.isUnheaded) && !samples.has(column),
    })),
    fields: [...fields.values()].map(({ field, name }) => ({ field, name })),
    missing,
    advice: adviceOn(staging),
    notices: noticesOf(staging),
    dateOrder,
    marked,
    counts,
  };
}

export function pageOf(staging: Staging, kind: RowKind, from: number): ImportRow[] {
  return staging.rows
    .filter((staged) => staged.kind === kind)
    .slice(from, from + PAGE_OF_ROWS)
    .map((staged) => {
      const shown = shownRow(withRoomToFix(staged, staging.fields));
      const house = staged.holder?.houseNumber;
      return {
        ...shown,
        ...staging.placeOf(staged),
        note: staged.note,
        house: house && !shown.cells.includes(house) ? house : undefined,
      };
    });
}

export function problemsOf(staging: Staging): RowProblem[] {
  return staging.rows.flatMap((staged) =>
    (staged.kind === 'problem' ? staged.problems! : []).map(({ at, message }) => ({
      ...staging.placeOf(staged),
      column: staged.table.columns[at]?.heading ?? '',
      message,
    })),
  );
}

interface Outcome extends Pick<ImportView, 'counts' | 'notices'> {
  /** As cardholder files. */
  holders?: object[];
  problems: RowProblem[];
  duplicates: (RowPlace & { kind?: RowKind; message: string })[];
  ignoredColumns: string[];
}

/** Everything at once, for a script. */
export function outcomeOf(staging: Staging, withHolders: boolean): Outcome {
  const { counts, columns, notices } = viewOf(staging);
  return {
    holders: withHolders
      ? staging.importable.map(({ holder }) => ({
          ...holder,
          services: Object.keys(holder!.services).length ? holder!.services : undefined,
        }))
      : undefined,
    problems: problemsOf(staging),
    duplicates: staging.rows.flatMap((staged) =>
      staged.note && staged.kind !== 'problem'
        ? { ...staging.placeOf(staged), kind: staged.kind, message: staged.note }
        : [],
    ),
    ignoredColumns: columns.filter(({ field, isBlank }) => !field && !isBlank).map(({ heading }) => heading),
    notices,
    counts,
  };
}
