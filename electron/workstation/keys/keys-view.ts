import type { KeysView } from '../../../shared/ipc/keys/types';
import type { Scheme, Service } from '../../../shared/scheme/scheme';
import { hasDriver } from '../../keys/token/driver';
import { today } from '../accounts/issuer';
import type { LiveIssuer } from '../accounts/live-issuer';
import { tokenStates } from './token-states';

function ownKeyServices(schemes: Scheme[]): Service[] {
  return schemes.flatMap((scheme) => scheme.services).filter(({ key }) => key === 'proprietary');
}

/** The masters whose check values are AES's. A service that has been withdrawn is still on cards, so every version counts. */
export async function aesRoles({ register }: LiveIssuer): Promise<string[]> {
  const oldestFirst = (await register.schemes.published()).map(({ scheme }) => scheme).reverse();
  const ciphers = new Map(ownKeyServices(oldestFirst).map(({ usid, cipher }) => [`service:${usid}`, cipher]));
  return [...ciphers].flatMap(([role, cipher]) => (cipher === 'aes' ? role : []));
}

export async function keysView(issuer: LiveIssuer): Promise<KeysView> {
  const { ceremony, register } = issuer;
  const schemes = await register.schemes.latest();
  const services = new Map(ownKeyServices(schemes).map(({ usid, name }) => [usid, name]));
  const extraRoles: KeysView['extraRoles'] = [...services].map(([usid, name]) => ({
    role: `service:${usid}`,
    name,
  }));
  if (schemes.some(({ checkKey }) => checkKey)) extraRoles.unshift({ role: 'check', name: 'Check key' });
  if (schemes.some(({ cardKey }) => cardKey !== 'ours'))
    extraRoles.push({ role: 'transport', name: 'Supplier’s transport key' });
  const aes = await aesRoles(issuer);
  const { tokens, problems } = tokenStates(issuer.vault);
  const view = ceremony.view(aes);
  const nextVersion = Math.max(view.versions[0]?.version ?? 0, await register.cards.newestKeyVersion()) + 1;
  return {
    ...view,
    versions: view.versions.map((one) => ({ ...one, problem: problems.get(one.version) })),
    tokens,
    canUseTokens: hasDriver(),
    extraRoles,
    nextVersion,
    inUse: await register.cards.countByKeyVersion(today(issuer)),
  };
}
