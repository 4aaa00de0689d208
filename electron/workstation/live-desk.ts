import { existsSync } from 'node:fs';
import { toHex } from '../../shared/bytes';
import { asFailure, Failure, messageOf } from '../../shared/errors';
import { tidy } from '../../shared/holder/text';
import { allows, type Access, type Operator, type Role } from '../../shared/ipc/access';
import { counted } from '../../shared/words';
import { secureRandom } from '../crypto/random';
import { Ceremony } from '../keys/ceremony';
import type { Keyring } from '../keys/keyring';
import { newOperator, operatorById, putOperator, requireName, sameName } from '../keys/operators';
import { requireStrong } from '../keys/passphrase';
import { canonicalCode, RECOVERY_LOCK } from '../keys/recovery';
import { throttled } from '../keys/throttle';
import { Vault } from '../keys/vault';
import { keyringOf, type Contents, type Secrets } from '../keys/vault-contents';
import { openPostgres, unreachable } from '../register/postgres';
import { Register } from '../register/register';
import { openSqlite } from '../register/sqlite';
import type { Actor } from '../register/transaction';
import { actorAt, type Desk, type Premises } from './desk';
import { homePath } from './home';

const USUAL_IDLE_MINUTES = 10;

/** The desk of a signed-in operator. Dropping it is what locks the vault. */
export class LiveDesk implements Desk {
  readonly practice = false;
  readonly ceremony: Ceremony;
  /** Shown, but not in force until it has been typed back. */
  offeredRecoveryCode?: string;

  readonly now: () => Date;

  constructor(
    private readonly premises: Premises,
    readonly vault: Vault,
    private readonly operatorId: string,
    readonly register: Register,
    /** The shared register could not be reached at sign-in. */
    readonly offline = false,
  ) {
    this.now = premises.now;
    this.ceremony = new Ceremony(vault);
  }

  actor(): Actor {
    return actorAt(this.premises, this.operator.name);
  }

  /** For a change to the vault, which cannot share a transaction with its entry. */
  async administer<T>(what: string, change: () => T | Promise<T>): Promise<T> {
    // A change that could not be logged is not made.
    await this.register.audit.list({}, 1);
    const result = await change();
    await this.register.audit.record(this.actor(), { action: 'administered', detail: what });
    return result;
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

async function openRegister(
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
async function openDesk(
  premises: Premises,
  vault: Vault,
  { id, name, role }: Operator,
  detail: string,
): Promise<LiveDesk> {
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
    return new LiveDesk(premises, vault, id, register);
  } catch (error) {
    await register?.close();
    if (asFailure(error).code !== 'register-offline' || role !== 'administrator') throw error;
    vault.save({ unloggedSignIns: [...vault.contents.unloggedSignIns, actorAt(premises, name)] });
    const failure = new Failure(
      'register-offline',
      `${messageOf(error)} Then lock the desk and sign in again.`,
    );
    return new LiveDesk(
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

export async function signIn(premises: Premises, name: string, passphrase: string): Promise<LiveDesk> {
  const { vault, lockId, wrongTries } = await unlockVault(premises, name, passphrase);
  return openDesk(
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
  return openDesk(premises, vault, operator, 'with the recovery code');
}

/** Makes the vault and its first administrator. With `imported` keys, a register that outlived its vault opens again. */
export async function setUp(
  premises: Premises,
  name: string,
  passphrase: string,
  imported?: Secrets,
): Promise<LiveDesk> {
  const { home, passphraseCost } = premises;
  requireNoVault(home);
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
    { ...secrets, operators: [], idleMinutes: USUAL_IDLE_MINUTES, setupFinished: false, unloggedSignIns: [] },
    passphraseCost,
  );
  await putOperator(vault, operator, passphrase);
  return openDesk(premises, vault, operator, 'setting the desk up');
}
