import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { asFailure, type Failure } from '../../../shared/errors';
import type { SessionView } from '../../../shared/ipc/app/types';
import type { Answer } from '../../../shared/ipc/contract';
import type { BranchView } from '../../../shared/ipc/office/types';
import { LineCut } from '../protocol';
import type { Connection, Greeting, Lender } from './connection';
import type { Membership } from './membership';

const [FIRST_WAIT_MS, LONGEST_WAIT_MS, REFUSED_WAIT_MS] = [250, 5000, 60_000];
const LOCK_PATIENCE_MS = 800;

/** The window's line to head office, which it keeps making again. It holds who is signed in, in memory only. */
export class Line {
  state: Exclude<BranchView['line'], 'alone'> = 'connecting';
  failure?: Failure;
  connection?: Connection;
  /** The last that head office said, which stays on the screen through a cut. */
  view?: SessionView;
  isMarked = false;
  /** Settles when the first try has. */
  readonly tried: Promise<void>;
  private seat = randomUUID();
  private ticket?: string;
  private failures = 0;
  private timer?: NodeJS.Timeout;
  private trying?: Promise<void>;
  private isClosed = false;

  constructor(
    readonly membership: Membership,
    private readonly greeting: Pick<Greeting, 'mode' | 'release'>,
    private readonly lender: Lender,
    private readonly onChange: () => void,
  ) {
    this.tried = this.tryNow();
  }

  tryNow(): Promise<void> {
    clearTimeout(this.timer);
    if (this.connection || this.isClosed) return Promise.resolve();
    return (this.trying ??= this.connect().finally(() => (this.trying = undefined)));
  }

  /** Locks the desk whether or not head office answers, unless it answers that a card is in hand. */
  async lock(): Promise<Answer<unknown>> {
    const unheard = sleep(LOCK_PATIENCE_MS, undefined, { ref: false });
    const answer =
      this.connection &&
      (await Promise.race([this.connection.request('session.signOut', undefined), unheard]));
    if (answer && (answer.ok || answer.failure.code === 'busy')) return answer;
    this.forgetSignIn();
    this.connection?.cut();
    return { ok: true, value: undefined };
  }

  /** It comes back as a new run of the desk, with nobody signed in. */
  forgetSignIn(): void {
    [this.seat, this.ticket, this.view] = [randomUUID(), undefined, undefined];
    this.onChange();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    await this.connection?.close();
  }

  private async connect(): Promise<void> {
    const { seat, ticket } = this;
    let greet!: () => void;
    const greeted = new Promise<void>((resolve) => (greet = resolve));
    const isWanted = (): boolean => !this.isClosed && seat === this.seat;
    try {
      // Loaded when first needed, since most desks have no head office.
      const { Connection } = await import('./connection');
      const connection = await Connection.open(
        this.membership,
        { ...this.greeting, seat, ticket },
        {
          ...this.lender,
          ticket: (given) => void (isWanted() && (this.ticket = given)),
          session: (view, isMarked) => {
            greet();
            if (!isWanted()) return;
            Object.assign(this, { view, isMarked }, !view.operator && { ticket: undefined });
            if (this.connection) this.onChange();
          },
        },
      );
      await Promise.race([greeted, connection.closed.then(() => Promise.reject(new LineCut()))]);
      if (!isWanted()) throw (void connection.close(), new LineCut());
      Object.assign(this, { connection, state: 'up', failure: undefined, failures: 0 });
      void connection.closed.then(() => this.lose(new LineCut()));
      this.onChange();
    } catch (error) {
      this.lose(asFailure(error));
    }
  }

  private lose(failure: Failure): void {
    if (this.isClosed) return;
    const isRefused = failure.code === 'not-allowed' || failure.code === 'upgrade';
    Object.assign(this, { connection: undefined, failure, state: isRefused ? 'refused' : 'down' });
    // Spread out, so that desks do not all come back in the same instant.
    const wait = isRefused
      ? REFUSED_WAIT_MS
      : Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** this.failures++);
    this.timer = setTimeout(() => void this.tryNow(), wait * (0.5 + Math.random() / 2)).unref();
    if (failure.code === 'not-allowed') this.forgetSignIn();
    else this.onChange();
  }
}
