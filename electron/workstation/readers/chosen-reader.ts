import { EventEmitter } from 'node:events';
import type { CardImage } from '../../../shared/card/image';
import { asFailure, Failure } from '../../../shared/errors';
import type { Trace } from '../../../shared/ipc/inspect/types';
import { PRACTICE_READER, type CardOnReader, type StationView } from '../../../shared/ipc/readers/types';
import { Queue } from '../../../shared/queue';
import { intercept, type CardLink } from '../../reader/card-link';
import { CardHeld } from '../../reader/pcsc/faults';
import type { Slot } from '../../reader/pcsc/messages';
import type { Session } from '../accounts/session';
import { newTrace, traced } from '../inspect/tracing';
import { forSomeSeconds, readerView, withCard, type CardSource } from './card-source';
import type { Readers } from './readers';
import { describeTray, recogniseCard, verifiedCard } from './recognise';

const NO_READER_CHOSEN = 'No reader has been chosen.';
const HELD_RETRY_MS = 250;

/** The window's reader: watches for cards, says what each is, and lends it to one operation at a time. Emits 'change'. */
export class ChosenReader extends EventEmitter {
  /** The card on the reader, as far as identifying it went. */
  inHand?: CardImage;
  lastTrace?: Trace;
  private card: CardOnReader = { kind: 'none' };
  private tap = 0;
  private verifying = false;
  private resting = false;
  /** Equal for as long as the same card lies there. */
  private presence: unknown;
  private readonly queue = new Queue();
  /** A batch run, which has the readers to itself. */
  private borrower?: { batchId: string; busy: boolean; look(): void };
  private nextTry?: NodeJS.Timeout;
  private operation?: { stopped: boolean };

  constructor(
    private readonly session: Session,
    private readonly readers: Readers,
  ) {
    super();
    readers.on('change', () => this.look());
    session.on('change', () => this.readAgain());
  }

  get busy(): boolean {
    return Boolean(this.operation ?? this.borrower?.busy);
  }

  get source(): CardSource {
    const { reader } = this;
    if (!reader) throw new Failure('reader', NO_READER_CHOSEN);
    return this.sourceOf(reader);
  }

  sourceOf(reader: string): CardSource {
    const physical = reader !== PRACTICE_READER;
    if (!physical && this.session.mode === 'live')
      throw new Failure('reader', 'Live keys are never written to a simulated card.');
    return { physical, tap: () => this.readers.tap(reader, this.verifying) };
  }

  presenceOn(reader: string | undefined): unknown {
    if (reader === PRACTICE_READER) return this.readers.tray.laid?.turn;
    const slot = this.slotOf(reader);
    return slot?.atr === undefined ? undefined : `${slot.name} ${slot.events} ${slot.atr}`;
  }

  lendTo(borrower: ChosenReader['borrower']): void {
    if (borrower === this.borrower) return;
    if (borrower) this.requireIdle();
    this.borrower = borrower;
    this.readAgain();
  }

  async view(): Promise<StationView> {
    const tray =
      this.session.mode === 'practice'
        ? await describeTray(this.session.practiceIssuer, this.readers.tray)
        : [];
    const { state } = this.readers;
    const serviceProblem = state.kind === 'down' ? state.message : undefined;
    const unplugged =
      state.kind === 'ready' && !this.slotOf(this.reader) ? 'The reader is not plugged in.' : undefined;
    return {
      reader: this.reader,
      readerProblem:
        this.reader === PRACTICE_READER
          ? undefined
          : this.reader
            ? (serviceProblem ?? unplugged)
            : NO_READER_CHOSEN,
      readers: state.kind === 'ready' ? state.slots.map(readerView) : [],
      serviceProblem,
      card: this.borrower ? { kind: 'batch', id: this.borrower.batchId } : this.card,
      tap: this.tap,
      tray,
    };
  }

  chooseReader(reader: string): void {
    this.requireIdle();
    this.session.choose({ reader });
    this.look();
  }

  /** In place of identifying it, which a service point has no exchanges to spare for. */
  verifyEachCard(verifying: boolean): void {
    if (verifying === this.verifying) return;
    this.verifying = verifying;
    if (this.presence) {
      this.show({ kind: 'reading' });
      void this.refresh();
    }
  }

  /** While head office is looking at each card, this desk need not. */
  rest(resting: boolean): void {
    if (resting === this.resting) return;
    this.resting = resting;
    this.readAgain();
  }

  /** Identifies the card afresh, as if it had just been placed on the reader. */
  readAgain(): void {
    this.presence = undefined;
    this.look();
  }

  /** After a change to the register: the same tap, looked up again. */
  refresh(): Promise<void> {
    return this.queue.run(() => this.identifyCard());
  }

  /** The card on the reader may be one that `change` touches. */
  async refreshAfter<T>(change: Promise<T>): Promise<T> {
    const result = await change;
    await this.refresh();
    return result;
  }

  /** A second operation is refused, not queued: the card it was meant for may be gone by its turn. */
  async operate<T>(name: string, work: (link: CardLink) => Promise<T>): Promise<T> {
    this.requireIdle();
    const operation = (this.operation = { stopped: false });
    const { entries } = (this.lastTrace = newTrace(name));
    const stopped = new Failure('stopped', 'You stopped it.');
    const stoppable = (link: CardLink): CardLink =>
      intercept(link, (apdu, send) => (operation.stopped ? Promise.reject(stopped) : send(apdu)));
    const seen: CardOnReader = this.card.kind === 'held' ? { kind: 'reading' } : this.card;
    const inTime = forSomeSeconds();
    const keepWaiting = (): boolean => {
      this.show({ kind: 'held' });
      return !operation.stopped && inTime();
    };
    let isWaitedFor = true;
    try {
      const result = await this.queue.run(() =>
        withCard(
          this.source,
          (link) => {
            if (this.card.kind === 'held') this.show(seen);
            return work(stoppable(traced(link, entries)));
          },
          keepWaiting,
        ),
      );
      // Reading a distant card again would double the clerk's wait.
      isWaitedFor = !this.readers.isFar;
      return result;
    } catch (error) {
      throw error instanceof CardHeld && operation.stopped
        ? Object.assign(stopped, { cardState: error.cardState })
        : error;
    } finally {
      const looking = this.refresh();
      if (isWaitedFor) await looking;
      this.operation = undefined;
    }
  }

  stop(): void {
    if (this.operation) this.operation.stopped = true;
  }

  /** Stops what it is doing, and looks at no more cards. */
  async close(): Promise<void> {
    this.removeAllListeners().stop();
    this.presence = undefined;
    await this.idle();
    clearTimeout(this.nextTry);
  }

  /** Resolves once nothing is using the card. */
  async idle(): Promise<void> {
    await this.queue.idle();
  }

  /** A real reader is never picked for the user: the first listed may be a SAM slot or no reader at all. */
  private get reader(): string | undefined {
    const {
      mode,
      choices: { reader },
    } = this.session;
    // A simulated card is a file, and live keys must never be written to one.
    return mode === 'practice'
      ? (reader ?? PRACTICE_READER)
      : reader === PRACTICE_READER
        ? undefined
        : reader;
  }

  private slotOf(reader: string | undefined): Slot | undefined {
    const { state } = this.readers;
    return state.kind === 'ready' ? state.slots.find(({ name }) => name === reader) : undefined;
  }

  private show(card: CardOnReader): void {
    this.card = card;
    this.emit('change');
  }

  private requireIdle(): void {
    if (this.borrower) throw new Failure('busy', 'A batch is using the reader. Pause it first.');
    if (this.operation) throw new Failure('busy', 'The reader is busy with a card. Wait for it to finish.');
  }

  private look(): void {
    this.borrower?.look();
    const presence = this.borrower || this.resting ? undefined : this.presenceOn(this.reader);
    if (presence !== this.presence || !presence) {
      this.presence = presence;
      this.inHand = undefined;
      this.card = { kind: presence ? 'reading' : 'none' };
      if (presence) {
        this.tap++;
        void this.refresh();
      }
    }
    this.emit('change');
  }

  private async identifyCard(): Promise<void> {
    const [{ presence, verifying }, issuer] = [this, this.session.issuerIfOpen];
    let image: CardImage | undefined;
    let card: CardOnReader = { kind: 'none' };
    try {
      const read = (link: CardLink): Promise<[CardOnReader, CardImage?]> =>
        issuer && verifying ? verifiedCard(issuer, link) : recogniseCard(issuer, link);
      if (presence) [card, image] = await withCard(this.source, read, () => false);
      // A counter that is checking cards is not idle.
      if (card.kind === 'verified') this.session.noteActivity();
    } catch (error) {
      const { code, message } = asFailure(error);
      if (error instanceof CardHeld) card = { kind: 'held' };
      else if (code !== 'no-card') card = { kind: 'unreadable', message };
    }
    if (presence === this.presence && verifying === this.verifying && issuer === this.session.issuerIfOpen)
      [this.inHand, this.card] = [image, card];
    clearTimeout(this.nextTry);
    // Not in the queue, where it would keep an operation waiting.
    if (this.card.kind === 'held') this.nextTry = setTimeout(() => void this.refresh(), HELD_RETRY_MS);
    this.emit('change');
  }
}
