import type { Command } from 'commander';
import { loadHolder } from '../workstation/issuing/holder-file';
import { define, HOLDER_HELP } from './command';

export function addUpdateCommand(program: Command): void {
  define<{ holder: string }>(
    program
      .command('update')
      .description('change the record that the file’s cardNumber names, with no card')
      .requiredOption(
        '--holder <file>',
        `${HOLDER_HELP}; what it leaves out stays, and null takes a value away`,
      ),
    async (run, options) => run.show(await run.ask('command.update', { holder: loadHolder(options.holder) })),
  );
}
