import { existsSync } from 'node:fs';
import { toHex } from '../../shared/bytes';
import { Failure } from '../../shared/errors';
import { tidy } from '../../shared/holder/text';
import { allows, type Access, type Operator, type Role } from '../../shared/ipc/access';
import { secureRandom } from '../crypto/random';
import { Ceremony } from '../keys/ceremony';
import type { Keyring } from '../keys/keyring';
import { newOperator, operatorById, putOperator, requireName, sameName } from '../keys/operators';
import { requireStrong } from '../keys/passphrase';
import { canonicalCode, RECOVERY_LOCK } from '../keys/recovery';
import { throttled } from '../keys/throttle';
import { Vault } from '../keys/vault';
import { keyringOf, type Secrets } from '../keys/vault-contents';
import { Register } from '../register/register';
import { openSqlite } from '../register/sqlite';
import type { Desk } from './desk';
import { homePath } from './home';

const USUAL_IDLE_MINUTES = 10;

export interface Premises {
  home: string;
  now(): Date;
  /** scrypt's cost, where tests need it lower. */
  passphraseCost?: number;
}

/** The desk of a signed-in operator. Dropping it is what locks the vault. */
export class LiveDesk implements Desk {
  readonly practice = false;
  readonly ceremony: Ceremony;
  /** Shown, but not in force until it has been typed back. */
  offeredRecoveryCode?: string;

  constructor(
    readonly vault: Vault,
    private readonly operatorId: string,
    readonly register: Register,
    readonly now: () => Date,
  ) {
    this.ceremony = new Ceremony(vault);
  }

  get keyring(): Keyring {
    return keyringOf(this.vault.contents);
  }

  get operator(): Operator {
    return operatorById(this.vault, this.operatorId);
  }
}

export function hasVault(home: string): boolean {
  return existsSync(homePath.vault(home));
}

export function requireAccess(role: Role | undefined, access: Access): void {
  if (allows(role, access)) return;
  throw role
    ? new Failure(
        'not-allowed',
        `This takes ${access === 'supervisor' ? 'a supervisor or ' : ''}an administrator.`,
      )
    : new Failure('sign-in', 'Sign in first.');
}

async function openRegister({ home }: Premises, secrets: Secrets): Promise<Register> {
  return new Register(await openSqlite(homePath.liveRegister(home), keyringOf(secrets).registerKey));
}

function requireVault(home: string): string {
  if (!hasVault(home)) throw new Failure('no-live-keys', 'This desk has not been set up for live use.');
  return homePath.vault(home);
}

export async function unlockVault(
  { home, now }: Premises,
  name: string,
  passphrase: string,
): Promise<{ vault: Vault; lockId: string }> {
  const path = requireVault(home);
  const opened = await throttled(
    homePath.tries(home),
    `operator ${tidy(name).toLowerCase().slice(0, 60)}`,
    now(),
    () => Vault.open(path, (lock) => lock.id !== RECOVERY_LOCK && sameName(lock.name, name), passphrase),
  );
  if (!opened) throw new Failure('sign-in', 'The name or the passphrase is wrong.');
  return opened;
}

export async function signIn(premises: Premises, name: string, passphrase: string): Promise<LiveDesk> {
  const { vault, lockId } = await unlockVault(premises, name, passphrase);
  operatorById(vault, lockId);
  return new LiveDesk(vault, lockId, await openRegister(premises, vault.contents), premises.now);
}

/** Makes the named person an administrator, with a new passphrase. The code is used up. */
export async function recover(
  premises: Premises,
  code: string,
  name: string,
  passphrase: string,
): Promise<LiveDesk> {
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
  return new LiveDesk(vault, operator.id, await openRegister(premises, vault.contents), now);
}

/** Makes the vault and its first administrator. With `imported` keys, a register that outlived its vault opens again. */
export async function setUp(
  premises: Premises,
  name: string,
  passphrase: string,
  imported?: Secrets,
): Promise<LiveDesk> {
  const { home, now, passphraseCost } = premises;
  if (hasVault(home)) throw new Failure('not-allowed', 'This desk has been set up already. Sign in instead.');
  if (!imported && existsSync(homePath.liveRegister(home))) {
    throw new Failure(
      'bad-input',
      `There is a register here without its vault. Set up from its sealed keys, or move ${homePath.liveRegister(home)} away.`,
    );
  }
  const operator = newOperator(name, 'administrator');
  requireStrong(passphrase);
  const secrets = imported ?? { registerKey: toHex(secureRandom(32)), keySets: [] };
  // Keys that do not open the register must not become its vault.
  if (existsSync(homePath.liveRegister(home))) await (await openRegister(premises, secrets)).close();
  const vault = Vault.create(
    homePath.vault(home),
    { ...secrets, operators: [], idleMinutes: USUAL_IDLE_MINUTES, setupFinished: false },
    passphraseCost,
  );
  await putOperator(vault, operator, passphrase);
  return new LiveDesk(vault, operator.id, await openRegister(premises, secrets), now);
}
