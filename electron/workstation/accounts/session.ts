import { EventEmitter } from 'node:events';
import { Failure } from '../../../shared/errors';
import type { Access } from '../../../shared/ipc/access';
import type { Preferences } from '../../../shared/ipc/settings/types';
import { Queue } from '../../../shared/queue';
import type { PreferenceStore } from '../settings/preferences';
import type { Issuer } from './issuer';
import type { LiveIssuer } from './live-issuer';
import { requireAccess } from './require-access';

const BUSY_RECHECK_MS = 1000;

/** Practice or live, and who is signed in. Emits 'change'. */
export class Session extends EventEmitter {
  /** A card in mid-write keeps the desk open. */
  isBusy = (): boolean => false;
  private signedIn?: LiveIssuer;
  private idleTimer?: NodeJS.Timeout;
  private readonly changes = new Queue();

  constructor(
    readonly practiceIssuer: Issuer,
    private readonly preferences: Pick<PreferenceStore, 'value' | 'update'>,
    public mode: Preferences['mode'],
  ) {
    super();
  }

  /** Undefined while a live desk is locked. */
  get issuerIfOpen(): Issuer | undefined {
    return this.mode === 'practice' ? this.practiceIssuer : this.signedIn;
  }

  get liveIssuer(): LiveIssuer | undefined {
    return this.signedIn;
  }

  get issuer(): Issuer {
    return this.issuerIfOpen ?? this.live;
  }

  get live(): LiveIssuer {
    if (this.signedIn) return this.signedIn;
    throw new Failure(
      'sign-in',
      this.mode === 'practice'
        ? 'Practice has no vault or operators. Switch to live and sign in.'
        : 'Sign in first.',
    );
  }

  /** What has been chosen in this mode. */
  get choices(): Preferences['live'] {
    return this.preferences.value[this.mode];
  }

  choose(choices: Preferences['live']): void {
    this.preferences.update((now) => ({ [this.mode]: { ...now[this.mode], ...choices } }));
  }

  authorise(access: Access): void {
    if (this.mode === 'practice') return;
    const isOutdated = this.signedIn?.isOutdated() || this.signedIn?.clockHasLeapt();
    if (isOutdated) this.lockAfter(0);
    requireAccess(isOutdated ? undefined : this.signedIn?.operator.role, access);
  }

  enter(mode: Preferences['mode']): Promise<void> {
    return this.become(mode, async () => undefined);
  }

  signIn(open: () => Promise<LiveIssuer>): Promise<void> {
    return this.become('live', open);
  }

  /** Puts off locking. */
  noteActivity(): void {
    if (this.signedIn) this.lockAfter(this.signedIn.vault.contents.idleMinutes * 60_000);
  }

  async close(): Promise<void> {
    clearTimeout(this.idleTimer);
    await Promise.all([this.signedIn?.register.close(), this.practiceIssuer.register.close()]);
  }

  private lockAfter(milliseconds: number): void {
    clearTimeout(this.idleTimer);
    const locking = this.signedIn;
    const lock = async (): Promise<void> => {
      // Someone else may be signing in, and is not to be locked out for it.
      await this.changes.idle();
      if (this.signedIn === locking) await this.enter(this.mode);
    };
    this.idleTimer = setTimeout(
      () => lock().catch(() => this.lockAfter(BUSY_RECHECK_MS)),
      milliseconds,
    ).unref();
  }

  /** One at a time, so that two requests cannot both set the desk up, or both be signed in. */
  private become(mode: Preferences['mode'], open: () => Promise<LiveIssuer | undefined>): Promise<void> {
    return this.changes.run(async () => {
      if (this.isBusy()) throw new Failure('busy', 'A card is being read or written. Wait for it to finish.');
      const [previous, next] = [this.signedIn, await open()];
      [this.mode, this.signedIn] = [mode, next];
      clearTimeout(this.idleTimer);
      this.noteActivity();
      this.emit('change');
      await previous?.register.close();
      if (mode !== this.preferences.value.mode) this.preferences.update(() => ({ mode }));
    });
  }
}
