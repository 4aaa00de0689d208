import type { ReplyOf, RequestOf } from '../../../shared/ipc/contract';
import { placeInWords, type ImportNotice } from '../../../shared/ipc/imports/types';
import type { Scheme } from '../../../shared/scheme/scheme';
import { capitalised, counted } from '../../../shared/words';
import type { Issuer } from '../accounts/issuer';
import { recheck, requireColumns, stage, storeBatch } from '../imports/importing';
import { mappingFile } from '../imports/mapping';
import { outcomeOf } from '../imports/views';

const MAX_LISTED = 200;
const HINTS: Partial<Record<ImportNotice['about'], string>> = {
  sheets: ' See --sheet.',
  hidden: ' See --skip-hidden.',
  dates: ' See --dates.',
};

/** Without an issuer, it only checks the file. */
export async function importCommand(
  issuer: Issuer | undefined,
  scheme: Scheme,
  { file, dryRun, choices }: Omit<RequestOf<'command.import'>, 'scheme'>,
): Promise<ReplyOf<'command.import'>> {
  const staging = await stage(file.bytes, file.name, scheme, issuer, undefined, choices);
  requireColumns(staging, ' To say what a column holds, add --map HEADING=FIELD.');
  const batch = await (dryRun ? recheck(staging, issuer) : storeBatch(staging, issuer!));
  const { holders, counts, ...outcome } = outcomeOf(staging, Boolean(dryRun));
  const { problems, duplicates, ignoredColumns, notices } = outcome;
  const people = counts.good + counts.duplicate + counts.renewal;
  const unfixed = batch ? counts.problem : 0;
  const lines = [
    ...problems.map(
      ({ column, message, ...place }) => `${placeInWords(place)}${column && `, ${column}`}: ${message}.`,
    ),
    ...duplicates.map(({ message, ...place }) => `${placeInWords(place)}: ${message}.`),
  ];
  return {
    mapping: mappingFile(staging),
    json: { holders, ...outcome, imported: dryRun ? 0 : people, unfixed, batch },
    lines: [
      `${counted(people, 'person', 'people')} ${dryRun ? 'would be imported' : 'imported'}; ${counted(counts.problem, 'row')} with problems; ${counts.known} known already.`,
      ...(unfixed
        ? ['Rows with problems are kept on the batch’s page in the window, where they can be fixed.']
        : []),
      ...notices.map(({ about, message }) => message + (HINTS[about] ?? '')),
      ...(ignoredColumns.length ? [`Columns not used: ${ignoredColumns.join(', ')}.`] : []),
      ...lines.slice(0, MAX_LISTED).map(capitalised),
      ...(lines.length > MAX_LISTED ? [`Add --json for the other ${lines.length - MAX_LISTED}.`] : []),
    ],
  };
}
