import { Failure } from '../../../shared/errors';
import type { RequestOf } from '../../../shared/ipc/contract';
import type { DATA_CHANNELS } from '../../../shared/ipc/data/channels';
import type { OwnOf, SharedOf } from '../../../shared/ipc/office/places';
import { requireStrong } from '../../keys/passphrase';
import { today } from '../accounts/issuer';
import type { LiveIssuer } from '../accounts/live-issuer';
import { hasVault } from '../accounts/sign-in';
import { announcing } from '../app/app-view';
import type { OwnParts, Parts } from '../parts';
import { backUp } from './backup';
import { makeDailyBackup } from './daily-backup';
import { askForMove, MOVE_EVENT, requireMovable } from './move-home';
import { previewRestore, restore } from './restore';
import { dropOwnRegister, shareRegister } from './shared-register';
import { requireNotServing } from './standing';

export function dataHandlers(parts: Parts): SharedOf<typeof DATA_CHANNELS> {
  const { host, session, longWork } = parts;
  return {
    'backup.make': announcing(parts, ({ passphrase }) => {
      const { live } = session;
      requireStrong(passphrase);
      return host.saveFile(`cardwright-${today(live)}.backup`, (path) =>
        longWork.run('Backing up', (report) => backUp(host, live, path, passphrase, report)),
      );
    }),
    'backup.stopDaily': announcing(parts, async () => {
      const { live } = session;
      // In turn, or one that is being made would start them again.
      await longWork.run('Stopping daily backups', () =>
        live.administer('daily backups stopped', () => live.vault.save({ dailyBackup: undefined })),
      );
      live.backupProblem = undefined;
    }),
    'server.view': () => {
      const { server } = session.live.vault.contents;
      return server && { host: server.host, port: server.port, database: server.database, user: server.user };
    },
  };
}

export function ownDataHandlers(parts: OwnParts): OwnOf<typeof DATA_CHANNELS> {
  const { host, session, longWork } = parts;
  let previewedPath: string | undefined;
  const administrator = (): LiveIssuer | undefined =>
    session.liveIssuer?.operator.role === 'administrator' ? session.liveIssuer : undefined;
  const restoreOver = async (
    signedIn: LiveIssuer | undefined,
    { previewed, ...request }: RequestOf<'backup.restore'>,
  ): Promise<boolean> => {
    const path = previewed ? previewedPath : await host.askWhatToOpen('file');
    if (path)
      await longWork.run('Restoring', (report) =>
        restore(host, { ...request, path, signedIn, report }, () => session.enter('live')),
      );
    return Boolean(path);
  };
  return {
    'backup.startDaily': announcing(parts, async ({ passphrase }) => {
      const { live } = session;
      requireStrong(passphrase);
      const folder = await host.askWhatToOpen('folder');
      if (!folder) return false;
      await live.administer('daily backups started', () =>
        longWork.run('Making today’s backup', (report) =>
          makeDailyBackup(host, live, { folder, passphrase }, report),
        ),
      );
      live.backupProblem = undefined;
      return true;
    }),
    'backup.preview': async ({ passphrase }) => {
      const path = (previewedPath = await host.askWhatToOpen('file'));
      if (!path) return undefined;
      return longWork.run('Reading the backup', (report) =>
        previewRestore(host, { path, passphrase, signedIn: administrator(), report }),
      );
    },
    'backup.restore': announcing(parts, (request) => restoreOver(session.live, request)),
    'backup.restoreToNewDesk': announcing(parts, (request) => restoreOver(undefined, request)),

    'data.moveToShared': async () => {
      if (session.mode === 'practice' && hasVault(host.home))
        throw new Failure('sign-in', 'Sign in as an administrator to move the data.');
      requireMovable(host.folders);
      await session.liveIssuer?.register.audit.record(session.live.actor(), MOVE_EVENT);
      // Refused while a card is in hand, and nothing more can be begun on the live register afterwards.
      await session.enter(session.mode);
      askForMove(host.folders);
      host.restart();
    },

    'server.connect': announcing(parts, async (server) => {
      const { live } = session;
      requireNotServing(host.home);
      await session.signIn(() => shareRegister(host, live, server));
      dropOwnRegister(host);
    }),
  };
}
