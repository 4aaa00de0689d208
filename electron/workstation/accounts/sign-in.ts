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
import { witnessIn } from '../data/witness-file';
import { lastUsed, requireLikelyDate } from './clock';
import { actorAt, type Premises } from './issuer';
import { LiveIssuer } from './live-issuer';

export function hasVault(home: string): boolean {
  return existsSync(homePath.vault(home));
}

/** A new one is begun only for a desk that has never had one. */
export async function openRegister(
  { home, keptRegister }: Premises,
  secrets: Secrets & Pick<Contents, 'server'>,
  isNewDesk = false,
): Promise<Register> {
  if (keptRegister) return keptRegister.lent();
  const [{ registerKey }, witness] = [keyringOf(secrets), witnessIn(home)];
  const mustExist = !isNewDesk && Boolean(secrets.server ?? witness.read().head ?? secrets.keySets.length);
  const db = await (secrets.server
    ? openPostgres(secrets.server, { mustExist })
    : openSqlite(homePath.liveRegister(home), registerKey, { mustExist }));
  return new Register(db, registerKey, witness);
}

/** An administrator gets in without the shared register, since the server's details may be what needs mending. */
export async function openLiveIssuer(
  premises: Premises,
  vault: Vault,
  { id, name, role }: Operator,
  detail: string,
  { isNewDesk = false, dateIsRight = false } = {},
): Promise<LiveIssuer> {
  const { unloggedSignIns } = vault.contents;
  let register: Register | undefined;
  try {
    register = await openRegister(premises, vault.contents, isNewDesk);
    if (!dateIsRight) requireLikelyDate(premises.now(), await lastUsed(register));
    await register.cards.skipNumbersSeen();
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

export function requireVault(home: string): string {
  if (!hasVault(home)) throw new Failure('no-live-keys', 'This desk has not been set up for live use.');
  return homePath.vault(home);
}

export async function unlockVault(
  premises: Premises,
  name: string,
  passphrase: string,
): Promise<{ vault: Vault; lockId: string; wrongTries: number }> {
  const { home } = premises;
  const path = requireVault(home);
  let wrongTries = 0;
  const opened = await throttled(
    homePath.tries(home),
    `operator ${tidy(name).toLowerCase().slice(0, 60)}`,
    premises,
    (before) => {
      wrongTries = before;
      return Vault.open(path, (lock) => lock.name !== '' && sameName(lock.name, name), passphrase);
    },
  );
  if (!opened) throw new Failure('sign-in', 'The name or the passphrase is wrong.');
  return { ...opened, wrongTries };
}

export async function signIn(
  premises: Premises,
  name: string,
  passphrase: string,
  dateIsRight = false,
): Promise<LiveIssuer> {
  const { vault, lockId, wrongTries } = await unlockVault(premises, name, passphrase);
  return openLiveIssuer(
    premises,
    vault,
    operatorById(vault, lockId),
    wrongTries ? `after ${counted(wrongTries, 'wrong try', 'wrong tries')}` : '',
    { dateIsRight },
  );
}

/** Makes the named person an administrator, with a new passphrase. The code is used up. */
export async function recover(
  premises: Premises,
  code: string,
  name: string,
  passphrase: string,
): Promise<LiveIssuer> {
  const { home } = premises;
  const path = requireVault(home);
  requireName(name);
  requireStrong(passphrase);
  const opened = await throttled(homePath.tries(home), RECOVERY_LOCK, premises, () =>
    Vault.open(path, ({ id }) => id === RECOVERY_LOCK, canonicalCode(code)),
  );
  if (!opened) throw new Failure('sign-in', 'That is not this desk’s recovery code.');
  const { vault } = opened;
  // Before the code is used up.
  await (
    await openRegister(premises, vault.contents).catch((error) =>
      asFailure(error).code === 'register-offline' ? undefined : Promise.reject(error),
    )
  )?.close();
  const known = vault.contents.operators.find((operator) => sameName(operator.name, name));
  const operator = known ? { ...known, role: 'administrator' as const } : newOperator(name, 'administrator');
  await putOperator(vault, operator, passphrase, RECOVERY_LOCK);
  return openLiveIssuer(premises, vault, operator, 'with the recovery code', { dateIsRight: true });
}
