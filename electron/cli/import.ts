import { Option, type Command } from 'commander';
import { DATE_ORDERS, type DateOrder } from '../../shared/ipc/imports/types';
import { importCommand } from '../workstation/commands/import-command';
import { readSheetFile } from '../workstation/imports/importing';
import { loadMapping, mappingEntry, requireWritableFile, saveMapping } from '../workstation/imports/mapping';
import { another, define, SCHEME_HELP } from './command';
import { schemeForReading, schemeNamed } from './schemes';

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
      // A place that cannot be written is found out before anything is stored.
      if (options.saveMapping && !dryRun) requireWritableFile(options.saveMapping);
      const request = { file: readSheetFile(file), dryRun: Boolean(dryRun), choices };
      const imported = await (dryRun && !run.hasRegister
        ? importCommand(undefined, await schemeForReading(run, name), request)
        : run.ask('command.import', { ...request, scheme: schemeNamed(name) }));
      if (options.saveMapping) saveMapping(options.saveMapping, imported.mapping);
      run.show(imported);
    },
  );
}
