import type { KeysView } from '../../../shared/ipc/keys/types';
import type { LiveIssuer } from '../accounts/live-issuer';

export async function keysView({ ceremony, register }: LiveIssuer): Promise<KeysView> {
  const schemes = await register.schemes.latest();
  const services = schemes.flatMap((scheme) => scheme.services).filter(({ key }) => key === 'proprietary');
  const extraRoles: KeysView['extraRoles'] = [...new Map(services.map(({ usid, name }) => [usid, name]))].map(
    ([usid, name]) => ({ role: `service:${usid}`, name }),
  );
  if (schemes.some(({ cardKey }) => cardKey === 'supplier'))
    extraRoles.push({ role: 'transport', name: 'Supplier’s transport key' });
  const view = ceremony.view();
  const nextVersion = Math.max(view.versions[0]?.version ?? 0, await register.cards.newestKeyVersion()) + 1;
  return { ...view, extraRoles, nextVersion };
}
