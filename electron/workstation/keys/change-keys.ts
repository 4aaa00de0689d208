// What an administrator does to the keys, from the window or the command line. Each is in the audit log.
import type { KeyPlace } from '../../../shared/ipc/keys/types';
import { listed } from '../../../shared/words';
import { mergedKeys, withKeysRecovered } from '../../keys/key-export';
import { PinRefused } from '../../keys/token/failures';
import type { Login } from '../../keys/token/modules';
import { moveToToken } from '../../keys/token/placing';
import { Tokens } from '../../keys/token/tokens';
import type { Secrets } from '../../keys/vault-contents';
import type { LiveIssuer } from '../accounts/live-issuer';

function inWords({ token, keepProviderKeys }: KeyPlace): string {
  return `token ${token}${keepProviderKeys ? ', with providers’ keys in the vault' : ''}`;
}

export function storeKeys(
  issuer: LiveIssuer,
  systemId: string,
  place = issuer.ceremony.usualPlace(),
): Promise<void> {
  const roles = Object.keys(issuer.ceremony.view().pending);
  // A supplier's transport key is no master, and is always in the vault.
  const hasMaster = roles.some((role) => role !== 'transport');
  const where = place.token && hasMaster ? ` in ${inWords(place)}` : '';
  const version = (): string =>
    hasMaster ? `, for version ${issuer.vault.contents.keySets[0]!.version}` : '';
  return issuer.administer(
    () => `keys stored${where}: ${listed(roles)}${version()}`,
    async () =>
      issuer.ceremony.store(systemId, issuer.now(), await issuer.register.cards.newestKeyVersion(), place),
  );
}

export function moveKeys(issuer: LiveIssuer, version: number, place: KeyPlace): Promise<void> {
  return issuer.administer(`key version ${version} moved to ${inWords(place)}`, () =>
    moveToToken(issuer.vault, version, place),
  );
}

export function importKeys(issuer: LiveIssuer, incoming: Secrets, lostToken?: string): Promise<void> {
  const { vault } = issuer;
  return issuer.administer(
    lostToken ? `keys imported, in place of token ${lostToken}` : 'keys imported',
    () => {
      const own = lostToken ? withKeysRecovered(vault.contents, incoming, lostToken) : vault.contents;
      vault.save(mergedKeys(own, incoming));
    },
  );
}

/** A PIN that is refused is logged too, since the token may be counting. */
export async function connectToken(issuer: LiveIssuer, typed: Login): Promise<void> {
  const [tokens, label] = [new Tokens(issuer.vault), typed.label.trim()];
  const what = typed.module.trim()
    ? `token connected: ${label}, through ${typed.module.trim()}`
    : `token PIN given: ${label}`;
  try {
    await issuer.administer(what, () => tokens.connect(typed));
  } catch (error) {
    if (error instanceof PinRefused) await issuer.administer(`token PIN refused: ${label}`, () => undefined);
    throw error;
  }
}

export function forgetToken(issuer: LiveIssuer, label: string): Promise<void> {
  return issuer.administer(`token removed: ${label}`, () => new Tokens(issuer.vault).forget(label));
}

/** So that custodians do not type their components for a token that cannot take them. */
export function requireReady({ vault }: LiveIssuer, label: string): void {
  const tokens = new Tokens(vault);
  tokens.requireKnown(label);
  tokens.open(label);
}
