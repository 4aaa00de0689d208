import { EventEmitter } from 'node:events';
import { asFailure } from '../../../shared/errors';
import { fullName } from '../../../shared/holder/cardholder';
import type { Lane } from '../../../shared/ipc/batches/types';
import { inGroupsOfFour } from '../../../shared/words';
import type { Issuer } from '../accounts/issuer';
import { withCard, type CardSource } from '../readers/card-source';
import { NOBODY_WAITING, writeNext } from './batch-card';

/** The pace is taken over this many of the latest cards. */
const PACE_CARDS = 20;

export interface Readers {
  sourceOf(reader: string): CardSource;
  /** Equal for as long as the same card lies there, and undefined with none. */
  presenceOn(reader: string): unknown;
}

interface Working extends Lane {
  /** The card last dealt with, which is left alone until it is removed. */
  dealtWith?: unknown;
  writing?: Promise<void>;
}

/** Writes a card whenever one is placed on any of its readers. All that it knows is in the register. Emits 'change'. */
export class BatchRun extends EventEmitter {
  private readonly working: Working[];
  private readonly inHand = new Set<number>();
  private readonly finishedAt: number[] = [];
  private paused = false;

  constructor(
    private readonly issuer: Issuer,
    readonly batchId: string,
    names: string[],
    private readonly readers: Readers,
  ) {
    super();
    this.working = names.map((reader) => ({
      reader,
      state: 'waiting',
      message: 'Place a blank card',
      fraction: 0,
      signals: 0,
    }));
  }

  get lanes(): Lane[] {
    return this.working.map(({ reader, state, message, fraction, signals }) => ({
      reader,
      state,
      message,
      fraction,
      signals,
    }));
  }

  get busy(): boolean {
    return this.working.some(({ writing }) => writing);
  }

  get cardsPerHour(): number | undefined {
    const times = this.finishedAt;
    return times.length < 2
      ? undefined
      : (3_600_000 * (times.length - 1)) / Math.max(1, times.at(-1)! - times[0]!);
  }

  /** To be called whenever a card may have come or gone. */
  look(): void {
    for (const lane of this.working) {
      const presence = this.readers.presenceOn(lane.reader);
      if (this.paused || lane.writing || presence === lane.dealtWith) continue;
      lane.dealtWith = presence;
      // A failure stays in view after its card is removed, until the next is placed on the reader.
      if (!presence)
        this.update(
          lane,
          lane.state === 'done' || lane.state === 'spare'
            ? { state: 'waiting', message: 'Place a blank card' }
            : {},
        );
      else {
        lane.writing = this.write(lane).finally(() => {
          lane.writing = undefined;
          this.look();
        });
      }
    }
  }

  /** Tries the cards that failed again, where they lie. */
  retry(): void {
    for (const lane of this.working)
      if (lane.state === 'failed' || lane.state === 'spare') lane.dealtWith = undefined;
    this.look();
  }

  /** Cards in mid-write are finished first. */
  async pause(): Promise<void> {
    this.paused = true;
    await Promise.all(this.working.flatMap(({ writing }) => writing ?? []));
  }

  private update(lane: Working, changes: Partial<Lane>): void {
    Object.assign(lane, changes);
    this.emit(changes.state ? 'change' : 'progress');
  }

  private async write(lane: Working): Promise<void> {
    this.update(lane, { state: 'writing', message: 'Reading the card', fraction: 0 });
    try {
      const { card } = await withCard(
        this.readers.sourceOf(lane.reader),
        (link) =>
          writeNext(
            this.issuer,
            this.batchId,
            link,
            this.inHand,
            (name) => this.update(lane, { message: name }),
            ({ fraction }) => this.update(lane, { fraction }),
          ),
        () => {
          this.update(lane, { message: 'Another program is using the card. Leave it where it is' });
          return !this.paused;
        },
      );
      this.finishedAt.push(performance.now());
      if (this.finishedAt.length > PACE_CARDS) this.finishedAt.shift();
      this.update(lane, {
        state: 'done',
        message: `${fullName(card.holder)}, ${inGroupsOfFour(card.holder.cardNumber)}`,
        signals: lane.signals + 1,
      });
    } catch (error) {
      const { message, cardState } = asFailure(error);
      const advice =
        cardState === 'half-written'
          ? 'It is half-written: place it on the reader again, or mark it as damaged.'
          : 'Nothing was written to it.';
      const state = message === NOBODY_WAITING ? 'spare' : 'failed';
      this.update(lane, { state, message: `${message} ${advice}`, signals: lane.signals + 1 });
    }
  }
}
