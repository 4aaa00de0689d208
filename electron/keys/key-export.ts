import { fromHex } from '../../shared/bytes';
import { Failure } from '../../shared/errors';
import { fromStored, toStored, type StoredFormat } from '../../shared/schemas';
import { GIVEN_KEY_FORMAT } from './given-key';
import { weaknessOf } from './master-keys';
import { lock, lockedSchema, unlock, type Locked } from './passphrase';
import type { Vault } from './vault';
import { secretsSchema, type Secrets } from './vault-contents';

const FORMAT: StoredFormat<Locked> = {
  id: 'cardwright-sealed-keys',
  version: 1,
  noun: 'sealed key file',
  body: lockedSchema,
};

/** The keys without the operators. */
export async function sealKeys(vault: Vault, passphrase: string, cost?: number): Promise<string> {
  return toStored(
    FORMAT,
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
  const weakness = secrets.keySets
    .flatMap(({ masters }) => Object.values(masters))
    .map((key) => weaknessOf(fromHex(key)))
    .find(Boolean);
  if (weakness) throw new Failure('bad-input', `A key in ${name} ${weakness}, so it cannot be used.`);
  return secrets;
}

/** Adds what `own` lacks. No key that it holds is ever replaced, since cards depend on each. */
export function mergedKeys(own: Secrets, incoming: Secrets): Omit<Secrets, 'registerKey'> {
  const { keySets, transportKey, classicKeys } = own;
  const merged = new Map(keySets.map((set) => [set.version, set]));
  for (const set of incoming.keySets) {
    const ours = merged.get(set.version) ?? set;
    if (
      ours.systemId !== set.systemId ||
      Object.entries(set.masters).some(([role, key]) => (ours.masters[role] ?? key) !== key)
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
