import type { Command } from 'commander';
import { importCommand } from '../workstation/commands/import-command';
import { readSheetFile } from '../workstation/imports/importing';
import { define, SCHEME_HELP } from './command';
import { schemeForReading, schemeNamed } from './schemes';

export function addImportCommand(program: Command): void {
  define<{ scheme: string; dryRun?: boolean }>(
    program
      .command('import <file>')
      .description('check a spreadsheet of cardholders, and store it as a batch')
      .requiredOption('--scheme <name|file>', SCHEME_HELP)
      .option('--dry-run', 'check it, and store nothing'),
    async (run, { scheme: name, dryRun }, file) => {
      const request = { file: readSheetFile(file), dryRun: Boolean(dryRun) };
      if (dryRun && !run.hasRegister)
        return run.show(await importCommand(undefined, await schemeForReading(run, name), request));
      run.show(await run.ask('command.import', { ...request, scheme: schemeNamed(name) }));
    },
  );
}
