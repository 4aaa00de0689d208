import { EventEmitter, once } from 'node:events';
import type { Hex } from '../../../shared/bytes';
import { ADDON_MISSING, inPlainWords, READER_STUCK } from './faults';
import type { Helper, StartHelper } from './helper';
import type { FromChild, Request, Slot, ToChild } from './messages';

export type PcscState =
  { kind: 'starting' } | { kind: 'ready'; slots: Slot[] } | { kind: 'down'; message: string };

/** `error` is the addon's own text; `down` says in plain words why the child is gone. */
export type Answer = { data?: Hex; error?: string; down?: string };

export interface PcscOptions {
  script: string;
  start: StartHelper;
  timeoutMs?: number;
  retryMs?: number;
  startAfterMs?: number;
}

/** Owns the PC/SC child: replaces it whenever it fails, hangs or dies. Emits 'change'. */
export class PcscService extends EventEmitter {
  state: PcscState = { kind: 'starting' };
  /** Differs for each child, whose connections die with it. */
  generation = 0;
  private child?: Helper;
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

  request(request: Request): Promise<Answer> {
    const { child, state } = this;
    if (!child) return Promise.resolve({ down: state.kind === 'down' ? state.message : READER_STUCK });
    const message: ToChild = { ...request, id: ++this.lastId };
    const timeout = setTimeout(() => this.replace(READER_STUCK), this.options.timeoutMs);
    return new Promise<Answer>((resolve) => {
      this.waiting.set(message.id, resolve);
      child.send(message);
    }).finally(() => {
      clearTimeout(timeout);
      this.waiting.delete(message.id);
    });
  }

  replace(why: string, delayMs = this.options.retryMs): void {
    this.dropChild(why);
    this.timer = setTimeout(() => this.spawn(), delayMs);
    this.update({ kind: 'down', message: why });
  }

  stop(): void {
    this.dropChild('Cardwright is closing.');
  }

  private spawn(): void {
    const { script, start, retryMs } = this.options;
    const child = start(script);
    this.child = child;
    const whileCurrent =
      <T>(listener: (value: T) => void) =>
      (value: T): void => {
        if (this.child === child) listener(value);
      };
    child.on(
      'error',
      whileCurrent((error: Error) =>
        this.replace(`The reader helper cannot run: ${error.message}.`, 10 * retryMs),
      ),
    );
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
      whileCurrent(() => this.state.kind === 'starting' && this.replace(READER_STUCK)),
      2 * this.options.timeoutMs,
    ).unref();
  }

  private receive(message: FromChild): void {
    this.expectSignOfLife();
    if (message.type === 'slots') this.update({ kind: 'ready', slots: message.slots });
    else if (message.type === 'reply') this.waiting.get(message.id)?.(message);
    else if (message.type === 'fault') {
      if (message.addonMissing) this.replace(ADDON_MISSING, 20 * this.options.retryMs);
      else this.replace(inPlainWords(message.error, 'The smart card service has failed'));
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
    for (const answer of this.waiting.values()) answer({ down: why });
  }

  private update(state: PcscState): void {
    if (JSON.stringify(state) === JSON.stringify(this.state)) return;
    this.state = state;
    this.emit('change');
  }
}
