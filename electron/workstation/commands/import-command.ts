import type { Printout } from '../../../shared/ipc/commands/types';
import type { RequestOf } from '../../../shared/ipc/contract';
import type { Scheme } from '../../../shared/scheme/scheme';
import { counted } from '../../../shared/words';
import type { Issuer } from '../accounts/issuer';
import { recheck, requireColumns, stage, storeBatch } from '../imports/importing';

const MAX_LISTED = 200;

/** Without an issuer, it only checks the file. */
export async function importCommand(
  issuer: Issuer | undefined,
  scheme: Scheme,
  { file, dryRun }: Omit<RequestOf<'command.import'>, 'scheme'>,
): Promise<Printout> {
  const staging = await stage(file.bytes, file.name, scheme, issuer);
  requireColumns(staging);
  const batch = await (dryRun ? recheck(staging, issuer) : storeBatch(staging, issuer!));

  const [problems, { importable }, { counts, columns }] = [staging.problems(), staging, staging.view()];
  const notes = staging.rows.flatMap(({ row, kind, note }) =>
    note && kind !== 'problem' ? { row, kind, message: note } : [],
  );
  const ignoredColumns = columns
    .filter(({ heading, field }) => heading && !field)
    .map(({ heading }) => heading);
  const holders = dryRun
    ? importable.map(({ holder }) => ({
        ...holder,
        services: Object.keys(holder!.services).length ? holder!.services : undefined,
      }))
    : undefined;
  const lines = [
    ...problems.map(({ row, column, message }) => `Row ${row}${column && `, ${column}`}: ${message}.`),
    ...notes.map(({ row, message }) => `Row ${row}: ${message}.`),
  ];
  return {
    json: {
      holders,
      problems,
      duplicates: notes,
      ignoredColumns,
      imported: dryRun ? 0 : importable.length,
      batch,
    },
    lines: [
      `${counted(importable.length, 'person', 'people')} ${dryRun ? 'would be imported' : 'imported'}; ${counted(counts.problem, 'row')} with problems; ${counts.known} known already.`,
      ...(ignoredColumns.length ? [`Columns not used: ${ignoredColumns.join(', ')}.`] : []),
      ...lines.slice(0, MAX_LISTED),
      ...(lines.length > MAX_LISTED ? [`Add --json for the other ${lines.length - MAX_LISTED}.`] : []),
    ],
  };
}
