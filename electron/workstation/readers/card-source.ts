import { join } from 'node:path';
import { Failure } from '../../../shared/errors';
import type { ReaderView } from '../../../shared/ipc/readers/types';
import type { CardLink } from '../../reader/card-link';
import { CardHeld, CardReset } from '../../reader/pcsc/faults';
import { helperOnNode } from '../../reader/pcsc/helper';
import { tapPcsc } from '../../reader/pcsc/link';
import type { Slot } from '../../reader/pcsc/messages';
import { PcscService, type PcscOptions } from '../../reader/pcsc/service';
import { findSlot, whyNotForCards } from '../../reader/pcsc/slots';
import { tapSimulated } from '../../reader/simulator-link';
import { tapTcp } from '../../reader/tcp-link';
import { openCardFile } from '../../simulator/card-file';

/** Somewhere a card can be found. */
export interface CardSource {
  /** True where the card may be a real one. */
  physical: boolean;
  tap(): Promise<CardLink>;
}

const RESET_RETRIES = 3;
const HELD_PATIENCE_MS = 15_000;

export { CardHeld, type CardLink };

/** Counted from when it is first asked. */
export function forSomeSeconds(): () => boolean {
  let deadline: number | undefined;
  return () => performance.now() < (deadline ??= performance.now() + HELD_PATIENCE_MS);
}

/**
 * Holds the card for the length of `work`, which must be safe to start over: it is, if another program resets the card.
 * While another program has the card, `keepWaiting` is asked about once a second.
 */
export async function withCard<T>(
  source: CardSource,
  work: (link: CardLink) => Promise<T>,
  keepWaiting = forSomeSeconds(),
): Promise<T> {
  let halfWritten = false;
  for (let resets = 0; ;) {
    let link: CardLink | undefined;
    try {
      return await work((link = await source.tap()));
    } catch (error) {
      // A later try that never reaches the card must not say that nothing was written.
      if (error instanceof Failure) {
        halfWritten ||= error.cardState === 'half-written';
        if (halfWritten) error.cardState = 'half-written';
      }
      const again =
        error instanceof CardHeld ? keepWaiting() : error instanceof CardReset && resets++ < RESET_RETRIES;
      if (!again) throw error;
    } finally {
      await link?.close();
    }
  }
}

/** `dist` is the folder of the built program. */
export function startPcsc(dist: string, options?: Partial<PcscOptions>): PcscService {
  return new PcscService({
    script: join(dist, 'pcsc-child.cjs'),
    start: helperOnNode(process.execPath),
    ...options,
  });
}

export function readerView(slot: Slot): ReaderView {
  return { name: slot.name, hasCard: slot.atr !== undefined, unsuitable: whyNotForCards(slot) };
}

export async function listSlots(pcsc: PcscService): Promise<Slot[]> {
  const state = await pcsc.settled();
  if (state.kind === 'down') throw new Failure('reader', state.message);
  return state.slots;
}

export function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 0xffff) return Number(text);
  throw new Failure('bad-input', `A port is a number up to 65535, not “${text}”.`);
}

/** Reads `pcsc:NAME`, `sim:FILE` or `tcp:PORT`. PC/SC is started only if it is needed. */
export function parseSource(spec: string, pcsc: () => PcscService): CardSource {
  const [, kind, rest = ''] = /^(pcsc|sim|tcp):(.+)$/s.exec(spec) ?? [];
  if (kind === 'sim') return { physical: false, tap: async () => tapSimulated(openCardFile(rest)) };
  if (kind === 'tcp') {
    const port = parsePort(rest);
    return { physical: false, tap: () => tapTcp(port) };
  }
  if (kind === 'pcsc')
    return { physical: true, tap: async () => tapPcsc(pcsc(), findSlot(await listSlots(pcsc()), rest).name) };
  throw new Failure('bad-input', `A reader is pcsc:NAME, sim:FILE or tcp:PORT, not “${spec}”.`);
}
