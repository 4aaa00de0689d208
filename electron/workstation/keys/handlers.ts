import { Failure } from '../../../shared/errors';
import type { HandlersOf } from '../../../shared/ipc/channel';
import type { KEY_CHANNELS } from '../../../shared/ipc/keys/channels';
import type { KeysView, ProviderRole } from '../../../shared/ipc/keys/types';
import { masterToGive, sealMaster, splitMaster, type Master } from '../../keys/given-key';
import { sealKeys, unsealKeys } from '../../keys/key-export';
import { requireStrong } from '../../keys/passphrase';
import { writeWhole } from '../../storage/text-file';
import type { LiveIssuer } from '../accounts/live-issuer';
import { announcing } from '../app/app-view';
import { exporting } from '../audit/exporting';
import { uploadedJson } from '../host';
import type { Parts } from '../parts';
import { connectToken, forgetToken, importKeys, moveKeys, storeKeys } from './change-keys';
import { aesRoles, keysView } from './keys-view';

const roleInWords = (role: ProviderRole): string =>
  role === 'check' ? 'check key' : `key of ${role.replace(':', ' ')}`;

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
  const master = async (role: ProviderRole, version: number): Promise<Master> => {
    const { live } = session;
    return masterToGive(
      live.vault.contents,
      role,
      version,
      (await aesRoles(live)).includes(role) ? 'aes' : '3des',
    );
  };
  return {
    'keys.view': () => keysView(session.live),
    'keys.generate': changing(({ ceremony }, roles) => roles.forEach((role) => ceremony.generate(role))),
    'keys.addComponent': changing(async (issuer, component) => {
      const aes =
        component.role === 'transport' ? component.aes : (await aesRoles(issuer)).includes(component.role);
      issuer.ceremony.addComponent({ ...component, aes });
    }),
    'keys.discard': changing(({ ceremony }, role) => ceremony.discard(role)),
    'keys.store': changing((issuer, { systemId, place }) => storeKeys(issuer, systemId, place)),
    'keys.connectToken': changing(connectToken),
    'keys.forgetToken': changing(forgetToken),
    'keys.moveToToken': changing((issuer, { version, place }) => moveKeys(issuer, version, place)),
    'keys.giveSealed': async ({ role, version, passphrase }) => {
      requireStrong(passphrase);
      const sealed = await sealMaster(await master(role, version), passphrase, host.passphraseCost);
      const detail = `${roleInWords(role)}, version ${version}, sealed`;
      return exporting(parts, `${role.replace(':', '-')}-key-${version}.json`, { detail }, (path) =>
        writeWhole(path, sealed, { secret: true }),
      );
    },
    'keys.split': async ({ role, version, of }) => {
      const [{ live }, components] = [session, splitMaster(await master(role, version), of)];
      const detail = `${roleInWords(role)}, version ${version}, as ${of} components`;
      await live.register.audit.record(live.actor(), { action: 'exported', detail });
      live.componentsToGive = components;
    },
    'keys.nextComponent': () => {
      const component = session.live.componentsToGive.shift();
      if (!component)
        throw new Failure('bad-input', 'Each component is shown once. Start again, with every custodian.');
      return component;
    },
    'keys.endSplit': () => void (session.live.componentsToGive = []),
    'keys.import': changing(async (issuer, { file, passphrase, lostToken }) =>
      importKeys(issuer, await unsealKeys(uploadedJson(file), file.name, passphrase), lostToken),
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
