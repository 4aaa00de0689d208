import type { HandlersOf } from '../../../shared/ipc/channel';
import type { KEY_CHANNELS } from '../../../shared/ipc/keys/channels';
import type { KeysView } from '../../../shared/ipc/keys/types';
import { mergeKeys, sealKeys, unsealKeys } from '../../keys/key-export';
import { requireStrong } from '../../keys/passphrase';
import { writeWhole } from '../../storage/text-file';
import type { LiveDesk } from '../accounts/live-issuer';
import { announcing } from '../app/app-view';
import { exporting } from '../audit/exporting';
import { uploadedJson } from '../host';
import type { Context } from '../parts';
import { keysView } from './keys-view';

export function keyHandlers(context: Context): HandlersOf<typeof KEY_CHANNELS> {
  const { host, session } = context;
  const changing = <Request>(
    change: (desk: LiveDesk, request: Request) => unknown,
  ): ((request: Request) => Promise<KeysView>) =>
    announcing(context, async (request: Request) => {
      const { live } = session;
      await change(live, request);
      return keysView(live);
    });
  return {
    'keys.view': () => keysView(session.live),
    'keys.generate': changing(({ ceremony }, roles) => roles.forEach((role) => ceremony.generate(role))),
    'keys.addComponent': changing(({ ceremony }, component) => ceremony.addComponent(component)),
    'keys.discard': changing(({ ceremony }, role) => ceremony.discard(role)),
    'keys.store': changing((desk, { systemId }) =>
      desk.administer('keys stored', () => desk.ceremony.store(systemId, desk.now())),
    ),
    'keys.import': changing((desk, { file, passphrase }) =>
      desk.administer('keys imported', async () =>
        mergeKeys(desk.vault, await unsealKeys(uploadedJson(file), file.name, passphrase)),
      ),
    ),
    'keys.export': async ({ passphrase }) => {
      const { vault } = session.live;
      requireStrong(passphrase);
      const sealed = await sealKeys(vault, passphrase, host.passphraseCost);
      return exporting(context, 'cardwright-keys.json', { detail: 'sealed keys' }, (path) =>
        writeWhole(path, sealed, { secret: true }),
      );
    },
  };
}
