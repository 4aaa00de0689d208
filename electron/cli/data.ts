import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { hasVault } from '../workstation/accounts/sign-in';
import { homePath } from '../workstation/data/home';
import { askForMove, finishMove, MOVE_EVENT, requireMovable } from '../workstation/data/move-home';
import { define } from './command';

export function addDataCommands(program: Command): void {
  const data = program.command('data').description('where the data is kept');

  define(data.command('where').description('name the data folder that this login uses'), (run) => {
    const { home, folders } = run;
    const isShared = home === folders.shared;
    const advice = isShared
      ? ['Every login uses it, unless it has a live desk of its own.']
      : folders.shared
        ? [
            hasVault(folders.shared)
              ? `Only this login uses it. The others use the live desk in ${folders.shared}.`
              : `Only this login uses it. “cardwright data move” moves it to ${folders.shared}.`,
          ]
        : [];
    run.print({ home, shared: isShared, sharedFolder: folders.shared }, home, ...advice);
  });

  define(
    data.command('move').description('move this login’s data to the folder that every login shares'),
    async (run) => {
      const { folders } = run;
      if (!existsSync(homePath.leaving(folders.own))) {
        requireMovable(folders);
        if (hasVault(folders.own)) {
          const issuer = await run.signIn('administrator');
          await issuer.register.audit.record(issuer.actor(), MOVE_EVENT);
          await run.closeRegister();
        }
        askForMove(folders);
      }
      finishMove(folders, new Date());
      run.print(
        { home: folders.shared },
        `Moved to ${folders.shared}. Every login now uses it, unless it has a live desk of its own.`,
      );
    },
  );
}
