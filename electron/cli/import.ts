import { Option, type Command } from 'commander';
import { DATE_ORDERS, placeInWords, type DateOrder, type ImportNotice } from '../../shared/ipc/imports/types';
import { capitalised, counted } from '../../shared/words';
import { recheck, requireColumns, stagePath, storeBatch } from '../workstation/imports/importing';
import { loadMapping, mappingEntry, saveMapping } from '../workstation/imports/mapping';
import { outcomeOf } from '../workstation/imports/views';
import { define, SCHEME_HELP } from './command';
import { schemeForCards, schemeForReading } from './schemes';

const MAX_LISTED = 200;

interface Options {
  scheme: string;
  dryRun?: boolean;
  sheet?: string[];
  map?: string[];
  mapping?: string;
  saveMapping?: string;
  dates?: DateOrder;
  skipHidden?: boolean;
}

const HINTS: Partial<Record<ImportNotice['about'], string>> = {
  sheets: ' See --sheet.',
  hidden: ' See --skip-hidden.',
  dates: ' See --dates.',
};

const another = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function addImportCommand(program: Command): void {
  define<Options>(
    program
      .command('import <file>')
      .description('check a spreadsheet of cardholders, and store it as a batch')
      .requiredOption('--scheme <name|file>', SCHEME_HELP)
      .option('--dry-run', 'check it, and store nothing')
      .option('--sheet <name>', 'read only this sheet; may be repeated', another)
      .option(
        '--map <heading=field>',
        'say what a column holds, or with no field ignore it; may be repeated',
        another,
      )
      .option('--mapping <file>', 'use columns that were saved')
      .option('--save-mapping <file>', 'save the columns, for the next file')
      .addOption(new Option('--dates <order>', 'how to read a date like 04/03/1951').choices(DATE_ORDERS))
      .option('--skip-hidden', 'leave out rows that are hidden or filtered out'),
    async (run, options, file) => {
      const { scheme: name, dryRun, mapping } = options;
      const choices = {
        sheets: options.sheet,
        saved: mapping ? loadMapping(mapping) : undefined,
        mapping: options.map?.map(mappingEntry),
        dateOrder: options.dates,
        skipHidden: options.skipHidden,
      };
      const issuer =
        !dryRun || run.options.practice || run.options.operator ? await run.openIssuer() : undefined;
      const scheme = await (dryRun ? schemeForReading(run, name) : schemeForCards(issuer!, name));
      const staging = await stagePath(file, scheme, issuer, choices);
      requireColumns(staging, ' To say what a column holds, add --map HEADING=FIELD.');
      if (options.saveMapping) saveMapping(options.saveMapping, staging);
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
      run.print(
        { holders, ...outcome, imported: dryRun ? 0 : people, unfixed, batch },
        `${counted(people, 'person', 'people')} ${dryRun ? 'would be imported' : 'imported'}; ${counted(counts.problem, 'row')} with problems; ${counts.known} known already.`,
        ...(unfixed
          ? ['Rows with problems are kept on the batch’s page in the window, where they can be fixed.']
          : []),
        ...notices.map(({ about, message }) => message + (HINTS[about] ?? '')),
        ...(ignoredColumns.length ? [`Columns not used: ${ignoredColumns.join(', ')}.`] : []),
        ...lines.slice(0, MAX_LISTED).map(capitalised),
        ...(lines.length > MAX_LISTED ? [`Add --json for the other ${lines.length - MAX_LISTED}.`] : []),
      );
    },
  );
}
