import { isDeepStrictEqual } from 'node:util';
import type { Operator } from '../../../shared/ipc/access';
import type { GivenComponent } from '../../../shared/ipc/keys/types';
import { Ceremony } from '../../keys/ceremony';
import type { Keyring } from '../../keys/keyring';
import { operatorById } from '../../keys/operators';
import { Tokens } from '../../keys/token/tokens';
import type { Vault } from '../../keys/vault';
import { keyringOf, type Contents } from '../../keys/vault-contents';
import type { Register } from '../../register/register';
import type { Actor } from '../../register/transaction';
import { isLikelyDate } from './clock';
import { actorAt, type Issuer, type Premises } from './issuer';

/** The live keys and register, in the hands of whoever has signed in. Dropping it is what locks the vault. */
export class LiveIssuer implements Issuer {
  readonly practice = false;
  readonly ceremony: Ceremony;
  /** Shown, but not in force until it has been typed back. */
  offeredRecoveryCode?: string;
  /** Those of a master being given out that no custodian has seen yet. */
  componentsToGive: GivenComponent[] = [];
  backupProblem?: string;

  readonly now: () => Date;
  private lastActive: Date;
  private lastKnown: Operator;
  private readonly server: Contents['server'];

  constructor(
    private readonly premises: Premises,
    readonly vault: Vault,
    operatorId: string,
    readonly register: Register,
    /** The shared register could not be reached at sign-in. */
    readonly offline = false,
  ) {
    this.now = premises.now;
    this.lastKnown = operatorById(vault, operatorId);
    this.lastActive = premises.now();
    this.server = vault.contents.server;
    this.ceremony = new Ceremony(vault);
  }

  actor(): Actor {
    return actorAt(this.premises, this.operator.name);
  }

  /** For a change to the vault, which cannot share a transaction with its entry. */
  async administer<T>(what: string | (() => string), change: () => T | Promise<T>): Promise<T> {
    // A change that could not be logged is not made.
    await this.register.audit.list({}, 1);
    const result = await change();
    const detail = typeof what === 'string' ? what : what();
    await this.register.audit.record(this.actor(), { action: 'administered', detail });
    return result;
  }

  get keyring(): Keyring {
    return keyringOf(this.vault.contents, new Tokens(this.vault).master);
  }

  get operator(): Operator {
    return (this.lastKnown = this.listed() ?? this.lastKnown);
  }

  /** Takes in what another login has done to the vault. True if it has removed this operator, or moved the register. */
  isOutdated(): boolean {
    try {
      this.vault.refresh();
    } catch {
      // What is in memory may be the only sound copy, so the operator stays in, and can export it.
    }
    return !this.listed() || !isDeepStrictEqual(this.server, this.vault.contents.server);
  }

  /** True once the clock has leapt, so that the question of the date is asked at the next sign-in. */
  clockHasLeapt(): boolean {
    if (!isLikelyDate(this.now(), this.lastActive)) return true;
    this.lastActive = this.now();
    return false;
  }

  private listed(): Operator | undefined {
    return this.vault.contents.operators.find(({ id }) => id === this.lastKnown.id);
  }
}
