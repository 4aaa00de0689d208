import { fromHex } from '../../shared/bytes';
import { Failure } from '../../shared/errors';
import { fromStored, toStored, type StoredFormat } from '../../shared/schemas';
import { GIVEN_KEY_FORMAT } from './given-key';
import { weaknessOf } from './master-keys';
import { lock, lockedSchema, unlock, type Locked } from './passphrase';
import { isInToken, isInVault, sameMaster, type StoredMaster } from './stored-master';
import type { Vault } from './vault';
import { formatFor, mastersOf, secretsSchema, withMasters, type Secrets } from './vault-contents';

const FORMAT: StoredFormat<Locked> = {
  id: 'cardwright-sealed-keys',
  version: 2,
  noun: 'sealed key file',
  body: lockedSchema,
};

/** The keys without the operators. Of a key in a token it holds only the whereabouts. */
export async function sealKeys(vault: Vault, passphrase: string, cost?: number): Promise<string> {
  return toStored(
    formatFor(FORMAT, vault.contents),
    await lock(Buffer.from(JSON.stringify(secretsSchema.parse(vault.contents))), passphrase, FORMAT.id, cost),
  );
}

export async function unsealKeys(json: unknown, name: string, passphrase: string): Promise<Secrets> {
  if ((json as { format?: unknown } | null)?.format === GIVEN_KEY_FORMAT)
    throw new Failure(
      'bad-input',
      `${name} holds one key, for a provider’s terminals. A desk needs the file from “Export, sealed”.`,
    );
  const opened = await unlock(fromStored(FORMAT, json, name), passphrase, FORMAT.id);
  if (!opened)
    throw new Failure('bad-input', `${name} did not open: the passphrase is wrong, or the file is damaged.`);
  const secrets = secretsSchema.parse(JSON.parse(Buffer.from(opened).toString()));
  const weakness = mastersOf(secrets)
    .filter(isInVault)
    .map((key) => weaknessOf(fromHex(key)))
    .find(Boolean);
  if (weakness) throw new Failure('bad-input', `A key in ${name} ${weakness}, so it cannot be used.`);
  return secrets;
}

/**
 * Adds what `own` lacks. No key that it holds is ever replaced, since cards depend on each, and each stays where it is
 * kept: an old file does not bring back into the vault a key that has been moved to a token.
 */
export function mergedKeys(own: Secrets, incoming: Secrets): Omit<Secrets, 'registerKey'> {
  const { keySets, transportKey, classicKeys } = own;
  const merged = new Map(keySets.map((set) => [set.version, set]));
  const held = mastersOf(own);
  const asHeld = (master: StoredMaster): StoredMaster =>
    held.find((other) => sameMaster(other, master)) ?? master;
  for (const set of incoming.keySets.map((given) => withMasters(given, asHeld))) {
    const ours = merged.get(set.version) ?? set;
    if (
      ours.systemId !== set.systemId ||
      Object.entries(set.masters).some(([role, key]) => !sameMaster(ours.masters[role] ?? key, key))
    ) {
      throw new Failure(
        'bad-input',
        `This desk already has other keys as version ${set.version}. Nothing was changed. Cards may have been made with each, so the two belong on separate desks: use a new data folder for the other.`,
      );
    }
    merged.set(set.version, { ...ours, masters: { ...set.masters, ...ours.masters } });
  }
  return {
    keySets: [...merged.values()].sort((a, b) => b.version - a.version),
    transportKey: transportKey ?? incoming.transportKey,
    classicKeys: classicKeys?.length ? classicKeys : incoming.classicKeys,
  };
}

/** For a token that is lost: each of its keys that `incoming` has whole goes back into the vault. */
export function withKeysRecovered(own: Secrets, incoming: Secrets, token: string): Secrets {
  const whole = mastersOf(incoming).filter(isInVault);
  const copyOf = (master: StoredMaster): StoredMaster | undefined =>
    isInToken(master) && master.token === token ? whole.find((hex) => sameMaster(hex, master)) : undefined;
  if (!mastersOf(own).some(copyOf))
    throw new Failure(
      'bad-input',
      `That file has none of the keys that are in the token “${token}”. Only a file from before they were moved there has them.`,
    );
  return {
    ...own,
    keySets: own.keySets.map((set) => withMasters(set, (master) => copyOf(master) ?? master)),
  };
}
