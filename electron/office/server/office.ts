import type { Mode } from '../../../shared/ipc/settings/types';
import type { Vault } from '../../keys/vault';
import { keyringOf } from '../../keys/vault-contents';
import type { Register } from '../../register/register';
import { lastUsed, requireLikelyDate } from '../../workstation/accounts/clock';
import { actorAt, openPracticeIssuer, type Issuer, type Premises } from '../../workstation/accounts/issuer';
import { openRegister } from '../../workstation/accounts/sign-in';
import type { Report } from '../../workstation/app/long-work';
import { claim } from '../../workstation/data/claims';
import { isDailyBackupDue, makeDailyBackup } from '../../workstation/data/daily-backup';
import { homePath } from '../../workstation/data/home';
import { requireNotBranch } from '../../workstation/data/standing';

/** What all of head office's desks share: the keys and the register. */
export interface Office {
  mode: Mode;
  premises: Premises;
  register: Register;
  /** A live head office's has a register in memory, and only lends its built-in schemes. */
  practiceIssuer: Issuer;
  /** Undefined in practice. */
  vault?: Vault;
  issuer: Pick<Issuer, 'keyring' | 'register'>;
  close(): Promise<void>;
}

const NAME = 'Head office';

export async function openPracticeOffice(premises: Premises): Promise<Office> {
  requireNotBranch(premises.home, 'practice');
  const release = claim(premises.home);
  const issuer = await openPracticeIssuer(premises);
  const { register } = issuer;
  return {
    mode: 'practice',
    premises,
    register,
    practiceIssuer: issuer,
    issuer,
    close: () => register.close().finally(release),
  };
}

/** `startedBy` is an administrator's name, or undefined where a secret file opened the vault. */
export async function openLiveOffice(
  premises: Premises,
  vault: Vault,
  startedBy: string | undefined,
  dateIsRight = false,
): Promise<Office> {
  const register = await openRegister(premises, vault.contents);
  try {
    if (!dateIsRight) requireLikelyDate(premises.now(), await lastUsed(register));
    await register.cards.skipNumbersSeen();
    await register.audit.record(actorAt(premises, startedBy ?? NAME), {
      action: 'administered',
      detail: `head office started${startedBy ? '' : ' with its secret file'}`,
    });
  } catch (error) {
    await register.close();
    throw error;
  }
  const releases = [claim(premises.home), claim(homePath.serving(premises.home))];
  const practiceIssuer = await openPracticeIssuer(premises, ':memory:');
  return {
    mode: 'live',
    premises: { ...premises, keptRegister: register },
    register,
    practiceIssuer,
    vault,
    issuer: { keyring: keyringOf(vault.contents), register },
    async close() {
      await Promise.all([register.close(), practiceIssuer.register.close()]);
      for (const release of releases) release();
    },
  };
}

/** With nobody signed in on its own computer, head office makes the daily backup itself. */
export async function backUpOfficeIfDue(
  { premises, vault, register }: Office,
  report: Report,
): Promise<boolean> {
  const keeper = vault && {
    vault,
    register,
    now: premises.now,
    offline: false,
    actor: () => actorAt(premises, NAME),
  };
  if (!keeper || !isDailyBackupDue(keeper)) return false;
  await makeDailyBackup(premises, keeper, vault.contents.dailyBackup!, report);
  return true;
}
