// A lock on the vault whose key is a file, so that head office can start with nobody there.
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { Failure } from '../../../shared/errors';
import { Vault } from '../../keys/vault';
import { decodeText, MEGABYTE, readBytes, writeWhole } from '../../storage/text-file';
import type { LiveIssuer } from '../accounts/live-issuer';
import { requireVault } from '../accounts/sign-in';
import { isInside } from '../data/backup';

const SERVICE_LOCK = 'service';

/** Any earlier file stops working. */
export async function makeSecretFile(issuer: LiveIssuer, home: string, path: string): Promise<void> {
  if (isInside(home, path))
    throw new Failure(
      'bad-input',
      'A copy of the data folder would then open the vault. Choose another place.',
    );
  if (existsSync(path))
    throw new Failure('bad-input', `${path} exists already. Remove it, or choose another name.`);
  const secret = randomBytes(32).toString('hex');
  const putLock = await issuer.vault.newLock(SERVICE_LOCK, '', secret);
  writeWhole(path, `${secret}\n`, { secret: true });
  await issuer.administer('head office’s secret file made', () => issuer.vault.save({}, { putLock }));
}

export async function withdrawSecretFile(issuer: LiveIssuer): Promise<void> {
  await issuer.administer('head office’s secret file withdrawn', () =>
    issuer.vault.save({}, { dropLock: SERVICE_LOCK }),
  );
}

export async function unlockWithSecretFile(home: string, path: string): Promise<Vault> {
  const secret = decodeText(readBytes(path, MEGABYTE)).trim();
  const opened = await Vault.open(requireVault(home), ({ id }) => id === SERVICE_LOCK, secret);
  if (opened) return opened.vault;
  throw new Failure(
    'sign-in',
    `${path} does not open this vault. An administrator can make a new one with “cardwright office secret”.`,
  );
}
