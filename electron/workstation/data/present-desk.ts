import { existsSync } from 'node:fs';
import { asFailure, Failure } from '../../../shared/errors';
import type { RestorePreview } from '../../../shared/ipc/data/types';
import { DamagedVault, Vault, type VaultCopy } from '../../keys/vault';
import { everyRow } from '../../register/copy';
import type { Register } from '../../register/register';
import { requireSoundFile } from '../../register/sqlite';
import type { Premises } from '../accounts/issuer';
import type { LiveIssuer } from '../accounts/live-issuer';
import { hasVault, openRegister } from '../accounts/sign-in';
import type { Report } from '../app/long-work';
import { homePath } from './home';

/** What a restore is about to replace, as far as it can be read. */
export interface PresentDesk {
  state: RestorePreview['present'];
  vault?: Vault;
  /** A connection of its own, for the caller to close. */
  register?: Register;
  /** It opens, but has been found to be damaged. */
  isBroken?: boolean;
}

function signInFirst(why: string): Failure {
  return new Failure('sign-in', `${why} To restore over it, sign in as an administrator.`);
}

async function isSound({ db }: Register, isFile: boolean, report: Report): Promise<boolean> {
  if (!isFile) return true;
  try {
    await requireSoundFile(db);
    const pages = everyRow(db);
    while (!(await pages.next()).done) report();
    return true;
  } catch (error) {
    if (asFailure(error).code === 'damaged') return false;
    throw error;
  }
}

function vaultWithoutSignIn(home: string, copy: VaultCopy): { vault?: Vault; isDamaged: boolean } {
  if (!hasVault(home)) return { isDamaged: true };
  try {
    const opened = Vault.openWithCopy(homePath.vault(home), copy);
    if (!opened) throw signInFirst('That is not a backup of this desk.');
    return { vault: opened.vault, isDamaged: opened.hadDamagedLock };
  } catch (error) {
    if (error instanceof DamagedVault) return { isDamaged: true };
    throw error;
  }
}

/**
 * With nobody signed in, the backup's own keys are used to look, and a desk that proves sound is refused. Its operators
 * stay wherever its vault can be read, so an old backup's passphrases are no way in.
 */
export async function presentDesk(
  premises: Premises,
  backup: Vault,
  signedIn: LiveIssuer | undefined,
  report: Report,
): Promise<PresentDesk> {
  const { vault, isDamaged } = signedIn
    ? { vault: signedIn.vault, isDamaged: false }
    : vaultWithoutSignIn(premises.home, backup.copy());
  if (vault && vault.contents.registerKey !== backup.contents.registerKey) return { state: 'another' };
  const hasOwnRegister = existsSync(homePath.liveRegister(premises.home));
  const secrets = vault?.contents ?? {
    ...backup.contents,
    server: hasOwnRegister ? undefined : backup.contents.server,
  };
  let register: Register;
  try {
    register = await openRegister(premises, secrets);
  } catch (error) {
    const { code } = asFailure(error);
    if (code === 'register-offline') {
      if (!signedIn && !isDamaged)
        throw signInFirst('This desk has no faults, though its shared register cannot be reached.');
      return { state: 'away', vault };
    }
    if (code !== 'damaged') throw error;
    return { state: hasVault(premises.home) || hasOwnRegister ? 'unreadable' : 'none', vault };
  }
  try {
    const isBroken = !signedIn && !(await isSound(register, !secrets.server, report));
    if (!signedIn && !isDamaged && !isBroken) throw signInFirst('This desk is not damaged.');
    return { state: secrets.server ? 'shared' : 'readable', vault, register, isBroken };
  } catch (error) {
    await register.close();
    throw error;
  }
}
