import { isAbsolute } from 'node:path';
import { Failure, fieldFailure } from '../../../shared/errors';
import type { Master } from '../master';
import { MASTER_CIPHERS, type MasterCipher, type TokenKey } from '../stored-master';
import type { Vault } from '../vault';
import { tokensHolding, type Connection } from '../vault-contents';
import { notConnected, pinNeeded, PinRefused, tokenFault } from './failures';
import { logIn, sessionIfOpen, stopModules, type Login } from './modules';
import type { TokenSession } from './session';

/** Refused PINs that could not be taken out of their vault, as when the disk is full. */
const stillSaved = new Set<string>();
const nameOf = ({ module, label, pin }: Login): string => JSON.stringify([module, label, pin]);

/** The tokens that one vault knows of. A PIN that a token refuses is taken out of the vault, so nothing can try it again. */
export class Tokens {
  constructor(private readonly vault: Vault) {}

  /** Those that are connected, and those that keys are in. */
  get labels(): string[] {
    return [
      ...new Set([...this.connections.map(({ label }) => label), ...tokensHolding(this.vault.contents)]),
    ].sort();
  }

  connectionTo(label: string): Connection | undefined {
    return this.connections.find((connection) => connection.label === label);
  }

  /** Why a token is of no use, as far as can be told without asking it. */
  knownProblem(label: string): Failure | undefined {
    const { module, pin } = this.connectionTo(label) ?? {};
    if (!module) return notConnected(label);
    return pin === undefined || stillSaved.has(nameOf({ module, label, pin })) ? pinNeeded(label) : undefined;
  }

  /** The token is not asked for anything until the master enciphers. */
  readonly master =
    (key: TokenKey): Master =>
    (type) => {
      if (type === '3k3des') throw new RangeError('No master is a three-key 3DES key');
      return {
        blockSize: type === 'aes' ? 16 : 8,
        encrypt: (data, iv) =>
          this.using(key.token, (session) => session.encipherer(key, type).encrypt(data, iv)),
      };
    };

  /** Fails unless the token is there now, and enciphers with this key. */
  prove(key: TokenKey): void {
    const encipher = (session: TokenSession, cipher: MasterCipher): unknown =>
      session.encipherer(key, cipher).encrypt(new Uint8Array(16));
    this.using(key.token, (session) => MASTER_CIPHERS.forEach((cipher) => encipher(session, cipher)));
  }

  /** A session that is known to be alive. Opening it takes in what others have saved, so read the vault afterwards. */
  open(label: string): TokenSession {
    return this.using(label, (session) => session.requireAlive());
  }

  /** The PIN is tried once, and saved only if the token takes it. With no `module`, the token keeps the one it has. */
  connect(typed: Login): void {
    const label = typed.label.trim();
    // Windows puts quotation marks round a path that is copied.
    const module = typed.module.trim().replace(/^"(.*)"$/, '$1') || this.connectionTo(label)?.module;
    if (!module || !isAbsolute(module))
      throw fieldFailure(
        'module',
        'Give the whole path of the PKCS#11 module, which the token’s supplier provides',
      );
    if (!label) throw fieldFailure('label', 'Enter the token’s label');
    if (!typed.pin) throw fieldFailure('pin', 'Enter the token’s user PIN');
    const login = { module, label, pin: typed.pin };
    try {
      logIn(login, 'typed');
    } catch (error) {
      if (error instanceof PinRefused) this.dropPin(login);
      throw error;
    }
    this.vault.save({ tokens: [...this.connections.filter((other) => other.label !== label), login] });
    stillSaved.delete(nameOf(login));
  }

  /** Forgets its module and PIN. Nothing in the token is touched. */
  forget(label: string): void {
    this.requireKnown(label);
    if (tokensHolding(this.vault.contents).includes(label))
      throw new Failure('bad-input', `Some keys are in the token “${label}”, so it is still needed.`);
    const others = this.connections.filter((other) => other.label !== label);
    this.vault.save({ tokens: others.length ? others : undefined });
    stopModules();
  }

  requireKnown(label: string): void {
    if (!this.labels.includes(label))
      throw new Failure('bad-input', `No token called “${label}” has been connected.`);
  }

  private get connections(): Connection[] {
    return this.vault.contents.tokens ?? [];
  }

  private savedLogin(label: string): Login {
    const problem = this.knownProblem(label);
    if (problem) throw problem;
    return this.connectionTo(label) as Login;
  }

  /** `work` may be run twice, since a session dies unseen when its token is unplugged or restarted. */
  private using<T>(label: string, work: (session: TokenSession) => T): T {
    const open = sessionIfOpen(this.savedLogin(label));
    if (open) {
      try {
        return work(open);
      } catch {
        stopModules();
      }
    }
    const session = this.logInAgain(label);
    try {
      return work(session);
    } catch (error) {
      throw tokenFault(label, error);
    }
  }

  private logInAgain(label: string): TokenSession {
    try {
      // Another program may have had this PIN refused.
      this.vault.refresh();
    } catch {
      // A vault that is damaged on the disk does not stop the desk that has it open.
    }
    const login = this.savedLogin(label);
    try {
      return logIn(login, 'saved');
    } catch (error) {
      if (!(error instanceof PinRefused)) throw error;
      this.dropPin(login);
      throw error.isWrongPin ? pinNeeded(label) : new Failure('token-pin', error.message);
    }
  }

  private dropPin(refused: Login): void {
    const isSaved = (connection: Connection): boolean =>
      connection.label === refused.label && connection.pin === refused.pin;
    try {
      this.vault.refresh();
      if (this.connections.some(isSaved))
        this.vault.save({
          tokens: this.connections.map((other) => (isSaved(other) ? { ...other, pin: undefined } : other)),
        });
    } catch {
      stillSaved.add(nameOf(refused));
    }
  }
}
