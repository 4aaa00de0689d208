import type { HandlersOf } from '../../../shared/ipc/channel';
import type { DATA_CHANNELS } from '../../../shared/ipc/data/channels';
import { requireStrong } from '../../keys/passphrase';
import { today } from '../accounts/issuer';
import type { LiveDesk } from '../accounts/live-issuer';
import { requireNoVault } from '../accounts/sign-in';
import { announcing } from '../app/app-view';
import { saveAs } from '../host';
import type { Context } from '../parts';
import { backUp, restore } from './backup';
import { dropOwnRegister, shareRegister } from './shared-register';

export function dataHandlers(context: Context): HandlersOf<typeof DATA_CHANNELS> {
  const { host, session } = context;
  const restoreOver = async (present: LiveDesk | undefined, passphrase: string): Promise<boolean> => {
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
    'backup.restore': announcing(context, ({ passphrase }) => restoreOver(session.live, passphrase)),
    'backup.restoreToNewDesk': announcing(context, ({ passphrase }) => {
      requireNoVault(host.home);
      return restoreOver(undefined, passphrase);
    }),

    'server.view': () => {
      const { server } = session.live.vault.contents;
      return server && { host: server.host, port: server.port, database: server.database, user: server.user };
    },
    'server.connect': announcing(context, async (server) => {
      const { live } = session;
      await session.signIn(() => shareRegister(host, live, server));
      await dropOwnRegister(host);
    }),
  };
}
