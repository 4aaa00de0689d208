import { basename } from 'node:path';
import { localDate } from '../../../shared/dates';
import { Failure } from '../../../shared/errors';
import { MAX_SHEET_BYTES } from '../../../shared/ipc/imports/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import { inGroupsOfFour, listed } from '../../../shared/words';
import { toCsv } from '../../storage/csv';
import { readBytes } from '../../storage/text-file';
import { today, type Issuer } from '../accounts/issuer';
import { markDuplicates } from './duplicates';
import { fieldsOf } from './fields';
import type { Watcher } from './in-turns';
import { Staging } from './staging';

export type { Staging };

/** Without an issuer, rows are checked against the scheme and each other only. */
export async function recheck(staging: Staging, issuer: Issuer | undefined, watch?: Watcher): Promise<void> {
  const date = issuer ? today(issuer) : localDate(new Date());
  await staging.check(date, watch);
  await markDuplicates(staging, issuer?.register, date, watch);
}

export async function stage(
  bytes: Uint8Array,
  name: string,
  scheme: Scheme,
  issuer: Issuer | undefined,
  watch?: Watcher,
): Promise<Staging> {
  // The parsers are loaded when first needed, to keep them out of every start.
  const { readSheets } = await import('./read-sheet');
  return new Staging(
    name,
    await readSheets(bytes, name, watch),
    scheme,
    await issuer?.register.batches.headings(scheme.id),
  );
}

export function readSheetFile(path: string): { name: string; bytes: Uint8Array } {
  return { name: basename(path), bytes: readBytes(path, MAX_SHEET_BYTES) };
}

export function requireColumns({ missing, fileName, headings }: Staging): void {
  if (!missing.length) return;
  throw new Failure(
    'bad-input',
    `${fileName} has no column for ${listed(missing)}. Its headings are ${listed(
      headings
        .filter(Boolean)
        .slice(0, 30)
        .map((heading) => `“${heading}”`),
    )}.`,
  );
}

/** Checks the rows once more, against the register as it is now, and stores those that need a card. */
export async function storeBatch(
  staging: Staging,
  issuer: Issuer,
  watch?: Watcher,
): Promise<string | undefined> {
  requireColumns(staging);
  const seenBatches = await issuer.register.batches.count();
  if (staging.checkedOn === today(issuer)) staging.forgetMatches();
  else await staging.check(today(issuer), watch);
  await markDuplicates(staging, issuer.register, today(issuer), watch);
  const people = staging.importable.map(({ holder, holderId }) => ({ details: holder!, holderId }));
  return people.length
    ? issuer.register.batches.create(
        staging.fileName,
        staging.scheme,
        people,
        seenBatches,
        issuer.actor(),
        (fraction) => watch?.('storing', fraction),
      )
    : undefined;
}

/** With the file's own columns, so that it can be fixed and imported in its turn. */
export function problemsCsv({ headings, rows }: Staging): string {
  const refused = rows.filter(({ kind }) => kind === 'problem');
  return toCsv([
    [...headings, 'Row in the file', 'What is wrong'],
    ...refused.map(({ row, cells, problems = [] }) => [
      // A spreadsheet would round a long number again.
      ...headings.map((_, at) => (cells[at] ?? '').replace(/^\d{16,20}$/, inGroupsOfFour)),
      row,
      problems.map(({ message }) => message).join('. '),
    ]),
  ]);
}

export function templateCsv(scheme: Scheme): string {
  return toCsv([fieldsOf(scheme).map(({ name }) => name)]);
}
