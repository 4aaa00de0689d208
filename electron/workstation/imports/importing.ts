import { basename } from 'node:path';
import { localDate } from '../../../shared/dates';
import { Failure } from '../../../shared/errors';
import { MAX_SHEET_BYTES, placeInWords, type DateOrder } from '../../../shared/ipc/imports/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import { inGroupsOfFour, listed } from '../../../shared/words';
import type { NewLine } from '../../register/batches';
import { toCsv } from '../../storage/csv';
import { readBytes } from '../../storage/text-file';
import { today, type Issuer } from '../accounts/issuer';
import { markDuplicates } from './duplicates';
import { fieldsByPath, fieldsOf, plainHeading } from './fields';
import type { Watcher } from './in-turns';
import { applyMapping, applySaved, resolved, type Mapping } from './mapping';
import { Staging } from './staging';
import type { Column, Table } from './table';
import { keptRow } from './unfixed';
import { viewOf } from './views';

export type { Staging };

/** What the user has said of a file before it is read. */
export interface Choices {
  sheets?: string[];
  saved?: Mapping;
  /** Over `saved`. Each must name a column. */
  mapping?: Mapping;
  dateOrder?: DateOrder;
  skipHidden?: boolean;
}

/** Without an issuer, rows are checked against the scheme and each other only. */
export async function recheck(staging: Staging, issuer: Issuer | undefined, watch?: Watcher): Promise<void> {
  const date = issuer ? today(issuer) : localDate(new Date());
  await staging.check(date, watch);
  await markDuplicates(staging, issuer?.register, date, watch);
}

function headingsInWords({ columns }: Staging): string {
  if (columns.every(({ isUnheaded }) => isUnheaded)) return '';
  const headings = columns.filter(({ isUnheaded }) => !isUnheaded).slice(0, 30);
  return ` Its headings are ${listed(headings.map(({ heading }) => `“${heading}”`))}.`;
}

export async function stage(
  bytes: Uint8Array,
  name: string,
  scheme: Scheme,
  issuer: Issuer | undefined,
  watch?: Watcher,
  { sheets, saved, mapping = [], dateOrder, skipHidden }: Choices = {},
): Promise<Staging> {
  // The parsers are loaded when first needed, to keep them out of every start.
  const { readWorkbook } = await import('./read-sheet');
  const known = new Map(await issuer?.register.batches.headings(scheme.id));
  // Headings that the user names help to find the row that they are in.
  for (const { heading, field } of resolved([...(saved ?? []), ...mapping], fieldsByPath(scheme)))
    if (field && plainHeading(heading)) known.set(plainHeading(heading), field);
  const staging = await Staging.of(name, await readWorkbook(bytes, name, watch), scheme, known, sheets);
  if (saved) applySaved(staging, saved);
  const [unknown] = applyMapping(staging, mapping);
  if (unknown)
    throw new Failure('bad-input', `${name} has no column “${unknown.heading}”.${headingsInWords(staging)}`);
  staging.dateOrder = dateOrder;
  if (skipHidden) staging.leaveOutMarked('hidden', true);
  return staging;
}

export function readSheetFile(path: string): { name: string; bytes: Uint8Array } {
  return { name: basename(path), bytes: readBytes(path, MAX_SHEET_BYTES) };
}

export function requireColumns(staging: Staging, cure = ''): void {
  if (!staging.missing.length) return;
  const { fileName, missing, advice, notices } = viewOf(staging);
  const more = [advice ?? [], notices.map(({ message }) => message)].flat().map((sentence) => ` ${sentence}`);
  throw new Failure(
    'bad-input',
    `${fileName} has no column for ${listed(missing)}.${headingsInWords(staging)}${more.join('')}${cure}`,
  );
}

/**
 * Checks the rows once more, against the register as it is now, and stores those that need a card, with those that
 * still have problems. A file in which nobody needs a card makes no batch.
 */
export async function storeBatch(
  staging: Staging,
  issuer: Issuer,
  watch?: Watcher,
): Promise<string | undefined> {
  requireColumns(staging);
  const [seenBatches, date] = [await issuer.register.batches.count(), today(issuer)];
  if (staging.checkedOn === date) staging.forgetMatches();
  else await staging.check(date, watch);
  await markDuplicates(staging, issuer.register, date, watch);
  if (!staging.importable.length) return undefined;
  const rules = { scheme: staging.scheme, fields: staging.fields, today: date };
  const rows = staging.rows.filter(({ kind }) => kind !== 'known' && kind !== 'left-out');
  function* lines(): Generator<NewLine> {
    for (const staged of rows)
      yield staged.kind === 'problem'
        ? keptRow(staged, staging.placeOf(staged), rules)
        : { details: staged.holder!, holderId: staged.holderId };
  }
  return issuer.register.batches.create(
    staging.fileName,
    staging.scheme,
    lines(),
    seenBatches,
    issuer.actor(),
    (stored) => watch?.('storing', stored / rows.length),
  );
}

/** With the file's own columns, so that it can be fixed and imported in its turn. */
export function problemsCsv(staging: Staging): string {
  const refused = staging.rows.filter(({ kind }) => kind === 'problem');
  const tables = [...new Set(refused.map(({ table }) => table))];
  // Where sheets have different headings for one field, the first serves for all.
  const twinIn = ({ columns }: Table, column: Column): number =>
    columns.includes(column) || !column.field || column.field === 'houseNumber'
      ? columns.indexOf(column)
      : columns.findIndex(({ field }) => field === column.field);
  const columns: Column[] = [];
  for (const table of tables)
    columns.push(
      ...table.columns.filter((_, at) => !columns.some((earlier) => twinIn(table, earlier) === at)),
    );
  return toCsv([
    [...columns.map(({ heading }) => heading), 'Row in the file', 'What is wrong'],
    ...refused.map((staged) => {
      const { cells, table, problems = [] } = staged;
      const place = staging.placeOf(staged);
      const spare = cells.slice(table.columns.length).filter((cell) => cell.trim());
      return [
        // A spreadsheet would round a long number again.
        ...columns.map((column) =>
          (cells[twinIn(table, column)] ?? '').replace(/^\d{16,20}$/, inGroupsOfFour),
        ),
        place.sheet === undefined ? place.row : placeInWords(place),
        [
          ...problems.map(({ message }) => message),
          ...(spare.length ? [`Left over: ${spare.join(', ')}`] : []),
        ].join('. '),
      ];
    }),
  ]);
}

export function templateCsv(scheme: Scheme): string {
  return toCsv([fieldsOf(scheme).map(({ name }) => name)]);
}
