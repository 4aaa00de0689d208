import { Failure } from '../../../shared/errors';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { DATA_CHANNELS } from '../../../shared/ipc/data/channels';
import { requireStrong } from '../../keys/passphrase';
import { today } from '../accounts/issuer';
import type { LiveIssuer } from '../accounts/live-issuer';
import { hasVault, requireNoVault } from '../accounts/sign-in';
import { announcing } from '../app/app-view';
import { saveAs } from '../host';
import type { Parts } from '../parts';
import { backUp, restore } from './backup';
import { askForMove, MOVE_EVENT, requireMovable } from './move-home';
import { dropOwnRegister, shareRegister } from './shared-register';

export function dataHandlers(parts: Parts): HandlersOf<typeof DATA_CHANNELS> {
  const { host, session } = parts;
  const restoreOver = async (present: LiveIssuer | undefined, passphrase: string): Promise<boolean> => {
    const path = await host.askWhatToOpen();
    if (path) await restore(host, path, passphrase, present, () => session.enter('live'));
    return Boolean(path);
  };
  return {
    'backup.make': ({ passphrase }) => {
      const { live } = session;
      requireStrong(passphrase);
      return saveAs(host, `cardwright-${today(live)}.backup`, (path) =>
        backUp(live, path, passphrase, host.passphraseCost),
      );
    },
    'backup.restore': announcing(parts, ({ passphrase }) => restoreOver(session.live, passphrase)),
    'backup.restoreToNewDesk': announcing(parts, ({ passphrase }) => {
      requireNoVault(host.home);
      return restoreOver(undefined, passphrase);
    }),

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

    'server.view': () => {
      const { server } = session.live.vault.contents;
      return server && { host: server.host, port: server.port, database: server.database, user: server.user };
    },
    'server.connect': announcing(parts, async (server) => {
      const { live } = session;
      await session.signIn(() => shareRegister(host, live, server));
      dropOwnRegister(host);
    }),
  };
}
