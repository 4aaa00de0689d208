import { existsSync } from 'node:fs';
import { asFailure, Failure, messageOf } from '../../../shared/errors';
import { tidy } from '../../../shared/holder/text';
import type { Operator } from '../../../shared/ipc/access';
import { counted } from '../../../shared/words';
import { newOperator, operatorById, putOperator, requireName, sameName } from '../../keys/operators';
import { requireStrong } from '../../keys/passphrase';
import { canonicalCode, RECOVERY_LOCK } from '../../keys/recovery';
import { throttled } from '../../keys/throttle';
import { Vault } from '../../keys/vault';
import { keyringOf, type Contents, type Secrets } from '../../keys/vault-contents';
import { openPostgres, unreachable } from '../../register/postgres';
import { Register } from '../../register/register';
import { openSqlite } from '../../register/sqlite';
import { homePath } from '../data/home';
import { actorAt, type Premises } from './issuer';
import { LiveIssuer } from './live-issuer';

export function hasVault(home: string): boolean {
  return existsSync(homePath.vault(home));
}

export async function openRegister(
  { home }: Premises,
  secrets: Secrets & Pick<Contents, 'server'>,
): Promise<Register> {
  const { registerKey } = keyringOf(secrets);
  return new Register(
    await (secrets.server
      ? openPostgres(secrets.server)
      : openSqlite(homePath.liveRegister(home), registerKey)),
    registerKey,
  );
}

/** An administrator gets in without the shared register, since the server's details may be what needs mending. */
export async function openLiveIssuer(
  premises: Premises,
  vault: Vault,
  { id, name, role }: Operator,
  detail: string,
): Promise<LiveIssuer> {
  const { unloggedSignIns } = vault.contents;
  let register: Register | undefined;
  try {
    register = await openRegister(premises, vault.contents);
    for (const by of unloggedSignIns)
      await register.audit.record(by, {
        action: 'signed-in',
        detail: 'while the register could not be reached',
      });
    if (unloggedSignIns.length) vault.save({ unloggedSignIns: [] });
    await register.audit.record(actorAt(premises, name), { action: 'signed-in', detail });
    return new LiveIssuer(premises, vault, id, register);
  } catch (error) {
    await register?.close();
    if (asFailure(error).code !== 'register-offline' || role !== 'administrator') throw error;
    vault.save({ unloggedSignIns: [...vault.contents.unloggedSignIns, actorAt(premises, name)] });
    const failure = new Failure(
      'register-offline',
      `${messageOf(error)} Then lock the desk and sign in again.`,
    );
    return new LiveIssuer(
      premises,
      vault,
      id,
      new Register(unreachable(failure), keyringOf(vault.contents).registerKey),
      true,
    );
  }
}

export function requireNoVault(home: string): void {
  if (hasVault(home)) throw new Failure('not-allowed', 'This desk has been set up already. Sign in instead.');
}

function requireVault(home: string): string {
  if (!hasVault(home)) throw new Failure('no-live-keys', 'This desk has not been set up for live use.');
  return homePath.vault(home);
}

export async function unlockVault(
  { home, now }: Premises,
  name: string,
  passphrase: string,
): Promise<{ vault: Vault; lockId: string; wrongTries: number }> {
  const path = requireVault(home);
  let wrongTries = 0;
  const opened = await throttled(
    homePath.tries(home),
    `operator ${tidy(name).toLowerCase().slice(0, 60)}`,
    now(),
    (before) => {
      wrongTries = before;
      return Vault.open(path, (lock) => lock.id !== RECOVERY_LOCK && sameName(lock.name, name), passphrase);
    },
  );
  if (!opened) throw new Failure('sign-in', 'The name or the passphrase is wrong.');
  return { ...opened, wrongTries };
}

export async function signIn(premises: Premises, name: string, passphrase: string): Promise<LiveIssuer> {
  const { vault, lockId, wrongTries } = await unlockVault(premises, name, passphrase);
  return openLiveIssuer(
    premises,
    vault,
    operatorById(vault, lockId),
    wrongTries ? `after ${counted(wrongTries, 'wrong try', 'wrong tries')}` : '',
  );
}

/** Makes the named person an administrator, with a new passphrase. The code is used up. */
export async function recover(
  premises: Premises,
  code: string,
  name: string,
  passphrase: string,
): Promise<LiveIssuer> {
  const { home, now } = premises;
  const path = requireVault(home);
  requireName(name);
  requireStrong(passphrase);
  const opened = await throttled(homePath.tries(home), RECOVERY_LOCK, now(), () =>
    Vault.open(path, ({ id }) => id === RECOVERY_LOCK, canonicalCode(code)),
  );
  if (!opened) throw new Failure('sign-in', 'That is not this desk’s recovery code.');
  const { vault } = opened;
  const known = vault.contents.operators.find((operator) => sameName(operator.name, name));
  const operator = known ? { ...known, role: 'administrator' as const } : newOperator(name, 'administrator');
  await putOperator(vault, operator, passphrase, RECOVERY_LOCK);
  return openLiveIssuer(premises, vault, operator, 'with the recovery code');
}
