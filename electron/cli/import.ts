import type { Command } from 'commander';
import { counted } from '../../shared/words';
import { recheck, requireColumns, stagePath, storeBatch } from '../workstation/imports/importing';
import { define, SCHEME_HELP } from './command';
import { schemeForCards, schemeForReading } from './schemes';

const MAX_LISTED = 200;

export function addImportCommand(program: Command): void {
  define<{ scheme: string; dryRun?: boolean }>(
    program
      .command('import <file>')
      .description('check a spreadsheet of cardholders, and store it as a batch')
      .requiredOption('--scheme <name|file>', SCHEME_HELP)
      .option('--dry-run', 'check it, and store nothing'),
    async (run, { scheme: name, dryRun }, file) => {
      const issuer =
        !dryRun || run.options.practice || run.options.operator ? await run.openIssuer() : undefined;
      const staging = await stagePath(
        file,
        await (dryRun ? schemeForReading(run, name) : schemeForCards(issuer!, name)),
        issuer,
      );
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
      run.print(
        {
          holders,
          problems,
          duplicates: notes,
          ignoredColumns,
          imported: dryRun ? 0 : importable.length,
          batch,
        },
        `${counted(importable.length, 'person', 'people')} ${dryRun ? 'would be imported' : 'imported'}; ${counted(counts.problem, 'row')} with problems; ${counts.known} known already.`,
        ...(ignoredColumns.length ? [`Columns not used: ${ignoredColumns.join(', ')}.`] : []),
        ...lines.slice(0, MAX_LISTED),
        ...(lines.length > MAX_LISTED ? [`Add --json for the other ${lines.length - MAX_LISTED}.`] : []),
      );
    },
  );
}
