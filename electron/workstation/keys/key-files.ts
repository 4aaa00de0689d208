// Sealed key files by their paths, as the command line names them.
import { sealKeys, unsealKeys } from '../../keys/key-export';
import { requireStrong } from '../../keys/passphrase';
import { readJson, writeWhole } from '../../storage/text-file';
import type { Premises } from '../accounts/issuer';
import type { LiveIssuer } from '../accounts/live-issuer';
import { requireOutside } from '../data/backup';
import { importKeys } from './change-keys';

export async function exportKeysTo(
  { home, passphraseCost }: Premises,
  issuer: LiveIssuer,
  path: string,
  passphrase: string,
): Promise<void> {
  requireOutside(home, path);
  requireStrong(passphrase);
  const sealed = await sealKeys(issuer.vault, passphrase, passphraseCost);
  await issuer.register.audit.record(issuer.actor(), { action: 'exported', detail: 'sealed keys' });
  writeWhole(path, sealed, { secret: true });
}

export async function importKeysFrom(
  issuer: LiveIssuer,
  path: string,
  passphrase: string,
  lostToken?: string,
): Promise<void> {
  await importKeys(issuer, await unsealKeys(readJson(path), path, passphrase), lostToken);
}
