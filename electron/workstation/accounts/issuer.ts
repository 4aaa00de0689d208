import { localDate, type IsoDate } from '../../../shared/dates';
import type { Operator } from '../../../shared/ipc/access';
import { PRACTICE_KEYRING, type Keyring } from '../../keys/keyring';
import type { Clocks } from '../../keys/throttle';
import { Register } from '../../register/register';
import type { FileCheck } from '../../register/snapshot';
import { openSqlite } from '../../register/sqlite';
import type { Actor } from '../../register/transaction';
import { homePath } from '../data/home';

/** What issuing needs besides a card: the keys, and the register that goes with them. */
export interface Issuer {
  practice: boolean;
  keyring: Keyring;
  register: Register;
  /** Undefined in practice. */
  operator?: Operator;
  now(): Date;
  /** For the audit log. */
  actor(): Actor;
}

/** The computer that the work is done on: its data folder, clock and name. */
export interface Premises extends Clocks {
  home: string;
  deskName(): string;
  /** At head office, the one that every desk's sign-in shares. */
  keptRegister?: Register;
  /** At head office, where a backup must hold no desk up. */
  checkFile?: FileCheck;
  /** scrypt's cost, where tests need it lower. */
  passphraseCost?: number;
}

export function actorAt({ deskName, now }: Premises, operator: string): Actor {
  return { desk: deskName(), operator, at: now().toISOString() };
}

export async function openPracticeIssuer(
  premises: Premises,
  path = homePath.practiceRegister(premises.home),
): Promise<Issuer> {
  const { registerKey } = PRACTICE_KEYRING;
  const register = new Register(await openSqlite(path, registerKey), registerKey);
  return {
    practice: true,
    keyring: PRACTICE_KEYRING,
    register,
    now: premises.now,
    actor: () => actorAt(premises, 'Practice'),
  };
}

export function today(issuer: Pick<Issuer, 'now'>): IsoDate {
  return localDate(issuer.now());
}
