import type { HandlersOf } from '../../../shared/ipc/channel';
import type { KEY_CHANNELS } from '../../../shared/ipc/keys/channels';
import type { KeysView } from '../../../shared/ipc/keys/types';
import { mergedKeys, sealKeys, unsealKeys } from '../../keys/key-export';
import { requireStrong } from '../../keys/passphrase';
import { writeWhole } from '../../storage/text-file';
import type { LiveIssuer } from '../accounts/live-issuer';
import { announcing } from '../app/app-view';
import { exporting } from '../audit/exporting';
import { uploadedJson } from '../host';
import type { Parts } from '../parts';
import { keysView } from './keys-view';

export function keyHandlers(parts: Parts): HandlersOf<typeof KEY_CHANNELS> {
  const { host, session } = parts;
  const changing = <Request>(
    change: (issuer: LiveIssuer, request: Request) => unknown,
  ): ((request: Request) => Promise<KeysView>) =>
    announcing(parts, async (request: Request) => {
      const { live } = session;
      await change(live, request);
      return keysView(live);
    });
  return {
    'keys.view': () => keysView(session.live),
    'keys.generate': changing(({ ceremony }, roles) => roles.forEach((role) => ceremony.generate(role))),
    'keys.addComponent': changing(({ ceremony }, component) => ceremony.addComponent(component)),
    'keys.discard': changing(({ ceremony }, role) => ceremony.discard(role)),
    'keys.store': changing((issuer, { systemId }) =>
      issuer.administer('keys stored', async () =>
        issuer.ceremony.store(systemId, issuer.now(), await issuer.register.cards.newestKeyVersion()),
      ),
    ),
    'keys.import': changing((issuer, { file, passphrase }) =>
      issuer.administer('keys imported', async () => {
        const incoming = await unsealKeys(uploadedJson(file), file.name, passphrase);
        issuer.vault.save(mergedKeys(issuer.vault.contents, incoming));
      }),
    ),
    'keys.export': async ({ passphrase }) => {
      const { vault } = session.live;
      requireStrong(passphrase);
      const sealed = await sealKeys(vault, passphrase, host.passphraseCost);
      return exporting(parts, 'cardwright-keys.json', { detail: 'sealed keys' }, (path) =>
        writeWhole(path, sealed, { secret: true }),
      );
    },
  };
}
