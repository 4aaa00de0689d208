import type { Command } from 'commander';
import { define } from './command';
import { openForWriting, writingCommand, type WriteOptions } from './issue';

export function addRepairCommand(program: Command): void {
  define<WriteOptions & { dryRun?: boolean; eraseStrayBytes?: boolean }>(
    writingCommand(program, 'repair', 'mend what is ours and broken on an issued card')
      .option('--dry-run', 'show what would be rewritten, and write nothing')
      .option('--erase-stray-bytes', 'also erase bytes in our files that belong to no item'),
    async (run, options) => {
      const request = { clearsStrayBytes: options.eraseStrayBytes };
      if (options.dryRun) return run.show(await run.ask('command.lookAtRepair', request, { card: options }));
      await openForWriting(run, options);
      run.show(
        await run.ask('command.repair', { ...request, listsChanges: !run.options.json }, { card: options }),
      );
    },
  );
}
