import { EventEmitter, once } from 'node:events';
import type { Hex } from '../../../shared/bytes';
import { adviceFor, inPlainWords, READER_STUCK } from './faults';
import type { Helper, StartHelper } from './helper';
import type { DriverName, FromChild, Request, Slot, ToChild } from './messages';

export type PcscState =
  { kind: 'starting' } | { kind: 'ready'; slots: Slot[] } | { kind: 'down'; message: string };

/** `error` is the driver's own text; `down` says in plain words why the child is gone. */
export type Answer = { data?: Hex; error?: string; down?: string };

export interface PcscOptions {
  script: string;
  start: StartHelper;
  timeoutMs?: number;
  retryMs?: number;
  startAfterMs?: number;
}

/** Each child that fails soon after the last doubles the wait for the next, up to this many times the first. */
const LONGEST_WAIT = 40;
/** Connecting waits for as long as another program is in a transaction with the card. */
const CONNECT_PATIENCE = 4;

/** Owns the PC/SC child: replaces it whenever it fails, hangs or dies. Emits 'change'. */
export class PcscService extends EventEmitter {
  state: PcscState = { kind: 'starting' };
  /** Differs for each child, whose connections die with it. */
  generation = 0;
  driver?: DriverName;
  private child?: Helper;
  private failures = 0;
  private startedAt = 0;
  /** Set while a new child is finding the readers that the last one had. */
  private renewing?: { done: Promise<void>; finish(): void };
  private timer?: NodeJS.Timeout;
  private lastId = 0;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private readonly options: Required<PcscOptions>;

  constructor(options: PcscOptions) {
    super();
    this.options = { timeoutMs: 5000, retryMs: 1500, startAfterMs: 0, ...options };
    if (this.options.startAfterMs) this.timer = setTimeout(() => this.spawn(), this.options.startAfterMs);
    else this.spawn();
  }

  async settled(): Promise<Exclude<PcscState, { kind: 'starting' }>> {
    while (this.state.kind === 'starting') await once(this, 'change');
    return this.state;
  }

  async request(request: Request): Promise<Answer> {
    if (this.renewing) await this.renewing.done;
    const { child, state } = this;
    if (!child) return { down: state.kind === 'down' ? state.message : READER_STUCK };
    const message: ToChild = { ...request, id: ++this.lastId };
    const timeoutMs = this.options.timeoutMs * (request.op === 'connect' ? CONNECT_PATIENCE : 1);
    const timeout = setTimeout(() => this.replace(READER_STUCK), timeoutMs);
    return new Promise<Answer>((resolve) => {
      this.waiting.set(message.id, resolve);
      child.send(message);
    }).finally(() => {
      clearTimeout(timeout);
      this.waiting.delete(message.id);
    });
  }

  /** A new child at once. The readers and their cards stay in view, and requests wait for it. */
  renew(): void {
    this.dropChild('The connection to the reader was lost.');
    let finish!: () => void;
    this.renewing = { done: new Promise((resolve) => (finish = resolve)), finish };
    this.spawn();
  }

  stop(): void {
    this.dropChild('Cardwright is closing.');
  }

  private replace(why: string): void {
    const { retryMs } = this.options;
    if (performance.now() - this.startedAt > retryMs * LONGEST_WAIT) this.failures = 0;
    this.dropChild(why);
    this.timer = setTimeout(() => this.spawn(), retryMs * Math.min(2 ** this.failures++, LONGEST_WAIT));
    this.update({ kind: 'down', message: why });
  }

  private spawn(): void {
    const { script, start } = this.options;
    this.startedAt = performance.now();
    const cannotRun = (error: Error): void => this.replace(`The reader helper cannot run: ${error.message}.`);
    let child: Helper;
    try {
      child = start(script);
    } catch (error) {
      // Windows throws here, with no event, when it will not start a program.
      return cannotRun(error as Error);
    }
    this.child = child;
    const whileCurrent =
      <T>(listener: (value: T) => void) =>
      (value: T): void => {
        if (this.child === child) listener(value);
      };
    child.on('error', whileCurrent(cannotRun));
    child.on(
      'exit',
      whileCurrent(() => this.replace('The reader helper stopped, and is being restarted.')),
    );
    child.on(
      'message',
      whileCurrent((message) => this.receive(message as FromChild)),
    );
    this.expectSignOfLife();
    // A service that accepts the connection and then says nothing must not leave callers waiting for ever.
    setTimeout(
      whileCurrent(() => (this.state.kind === 'starting' || this.renewing) && this.replace(READER_STUCK)),
      2 * this.options.timeoutMs,
    ).unref();
  }

  private receive(message: FromChild): void {
    this.expectSignOfLife();
    if (message.type === 'slots') this.update({ kind: 'ready', slots: message.slots });
    else if (message.type === 'reply') this.waiting.get(message.id)?.(message);
    else if (message.type === 'driver') this.driver = message.name;
    else if (message.type !== 'alive') {
      const why = inPlainWords(message.error, 'The smart card service has failed');
      if (message.type === 'waiting') this.update({ kind: 'down', message: why });
      else this.replace(message.noDriver ? adviceFor().noDriver : why);
    }
  }

  private expectSignOfLife(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.replace(READER_STUCK), this.options.timeoutMs);
  }

  private dropChild(why: string): void {
    clearTimeout(this.timer);
    this.child?.stop();
    this.child = undefined;
    this.generation++;
    this.finishRenewing();
    for (const answer of this.waiting.values()) answer({ down: why });
  }

  private finishRenewing(): void {
    this.renewing?.finish();
    this.renewing = undefined;
  }

  private update(state: PcscState): void {
    this.finishRenewing();
    if (JSON.stringify(state) === JSON.stringify(this.state)) return;
    this.state = state;
    this.emit('change');
  }
}
