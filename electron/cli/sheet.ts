import type { Command } from 'commander';
import { integratorSheet } from '../workstation/schemes/integrator-sheet';
import { define, SCHEME_HELP } from './command';
import { schemeForReading } from './schemes';

export function addSheetCommand(program: Command): void {
  define<{ scheme: string }>(
    program
      .command('integrator-sheet')
      .description('print, as JSON, all that a terminal’s maker needs to know of a scheme')
      .requiredOption('--scheme <name|file>', SCHEME_HELP),
    async (run, options) => {
      const sheet = await integratorSheet(await schemeForReading(run, options.scheme));
      run.print(sheet, JSON.stringify(sheet, null, 2));
    },
  );
}
