// One master on its way to a provider: never whole in clear, and never the vault.
import { fromHex, toHex, xor } from '../../shared/bytes';
import { Failure } from '../../shared/errors';
import {
  cannotBeGiven,
  type GivenComponent,
  type GivenKey,
  type ProviderRole,
} from '../../shared/ipc/keys/types';
import { checkValue, randomMaster } from './master-keys';
import { lock } from './passphrase';
import { isInToken } from './stored-master';
import type { Secrets } from './vault-contents';

export const GIVEN_KEY_FORMAT = 'cardwright-provider-key';

export interface Master {
  key: GivenKey;
  bytes: Uint8Array;
}

export function masterToGive(
  { keySets }: Secrets,
  role: ProviderRole,
  version: number,
  cipher: GivenKey['cipher'],
): Master {
  const set = keySets.find((candidate) => candidate.version === version);
  const stored = set?.masters[role];
  if (!stored) throw new Failure('bad-input', `Version ${version} has no such key.`);
  if (isInToken(stored)) throw new Failure('bad-input', cannotBeGiven(stored.token));
  const bytes = fromHex(stored);
  return { bytes, key: { role, version, systemId: set.systemId, cipher, check: checkValue(bytes, cipher) } };
}

/** docs/integrators.md says how to open it without Cardwright. */
export async function sealMaster({ key, bytes }: Master, passphrase: string, cost?: number): Promise<string> {
  const locked = await lock(bytes, passphrase, GIVEN_KEY_FORMAT, cost);
  return `${JSON.stringify({ format: GIVEN_KEY_FORMAT, formatVersion: 1, ...key, ...locked }, null, 2)}\n`;
}

export function splitMaster({ key, bytes }: Master, of: number): GivenComponent[] {
  const random = Array.from({ length: of - 1 }, randomMaster);
  return [...random, random.reduce((rest, component) => xor(rest, component), bytes)].map(
    (component, at) => ({
      key,
      number: at + 1,
      of,
      hex: toHex(component),
      check: checkValue(component, key.cipher),
    }),
  );
}
