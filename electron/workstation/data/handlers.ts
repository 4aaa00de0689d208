import type { HandlersOf } from '../../../shared/ipc/channel';
import type { DATA_CHANNELS } from '../../../shared/ipc/data/channels';
import { requireStrong } from '../../keys/passphrase';
import { today } from '../accounts/issuer';
import type { LiveIssuer } from '../accounts/live-issuer';
import { requireNoVault } from '../accounts/sign-in';
import { announcing } from '../app/app-view';
import { saveAs } from '../host';
import type { Parts } from '../parts';
import { backUp, restore } from './backup';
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
