import { concat, equalBytes } from '../../../shared/bytes';
import { classifyAtr } from '../../../shared/card/atr';
import { Status } from '../../../shared/card/status';
import { Queue } from '../../../shared/queue';
import { MAX_REPLY_FRAMES } from '../../desfire/frames';
import { cardLost, type CardLink } from '../../reader/card-link';
import type { DeskCalls, Ran, RelayLine } from '../protocol';
import { describeFailure, digestOf, endsWith, NEXT_FRAME } from './script';

/** Stops at the first surprise, and gives what it got. */
async function runScript(link: CardLink, script: RelayLine[]): Promise<Ran> {
  const replies: Uint8Array[][] = [];
  try {
    for (const { apdu, isChained, digest } of script) {
      const frames: Uint8Array[] = [];
      replies.push(frames);
      let last: Uint8Array;
      do frames.push((last = await link.exchange(frames.length ? NEXT_FRAME : apdu)));
      while (
        isChained &&
        last.length > 2 &&
        endsWith(last, Status.moreFrames) &&
        frames.length <= MAX_REPLY_FRAMES
      );
      const whole = concat(...frames.map((frame) => frame.subarray(0, -2)), last.subarray(-2));
      if (last.length < 2 || (digest && !equalBytes(digest, digestOf(whole)))) break;
    }
    return { replies };
  } catch (error) {
    return { replies, failure: describeFailure(error) };
  }
}

/** The desk's end of the relay: the cards that head office is driving. */
export class LentCards {
  private readonly links = new Map<number, { link: CardLink; turns: Queue }>();
  private isClosed = false;
  private readonly closing = new Set<Promise<void>>();

  constructor(
    private readonly find: (reader: string) => Promise<CardLink>,
    private readonly onReleased: () => void,
  ) {}

  get isInUse(): boolean {
    return this.links.size > 0;
  }

  readonly tap: DeskCalls['tap'] = async (tap, reader, opening) => {
    try {
      const link = await this.find(reader);
      this.links.set(tap, { link, turns: new Queue() });
      if (this.isClosed) this.release(tap);
      return { atr: link.atr, ...(await this.run(tap, classifyAtr(link.atr) === 'storage' ? [] : opening)) };
    } catch (error) {
      return { replies: [], failure: describeFailure(error) };
    }
  };

  readonly run: DeskCalls['run'] = (tap, script) => this.inTurn(tap, (link) => runScript(link, script));

  readonly reset: DeskCalls['reset'] = (tap) =>
    this.inTurn(tap, (link) =>
      link.reset().then(
        () => ({ replies: [] }),
        (error) => ({ replies: [], failure: describeFailure(error) }),
      ),
    );

  readonly release = (tap: number): void => {
    const lent = this.links.get(tap);
    if (!lent) return;
    this.links.delete(tap);
    // A script that is running is let finish.
    const closing: Promise<void> = lent.turns
      .run(() => lent.link.close())
      .then(() => (this.closing.delete(closing), this.onReleased()));
    this.closing.add(closing);
  };

  async close(): Promise<void> {
    this.isClosed = true;
    for (const tap of this.links.keys()) this.release(tap);
    await Promise.all(this.closing);
  }

  private async inTurn(tap: number, work: (link: CardLink) => Promise<Ran>): Promise<Ran> {
    const lent = this.links.get(tap);
    return lent
      ? lent.turns.run(() => work(lent.link))
      : { replies: [], failure: describeFailure(cardLost()) };
  }
}
