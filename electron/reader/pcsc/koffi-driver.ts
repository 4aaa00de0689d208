import { setTimeout as sleep } from 'node:timers/promises';
import { fromHex, toHex, type Hex } from '../../../shared/bytes';
import { messageOf } from '../../../shared/errors';
import { pcscError, REPLY_BUFFER, slotOf, type Driver } from './driver';
import { codeOf, PcscCode } from './faults';
import type { Slot } from './messages';
import type { Handle, Out, ReaderState, SystemLibrary } from './system-library';

const SCOPE_SYSTEM = 2;
const SHARE_EXCLUSIVE = 1;
const PROTOCOL_T0_OR_T1 = 3;
const [LEAVE_CARD, RESET_CARD] = [0, 1];
const [STATE_UNAWARE, STATE_CHANGED, STATE_UNKNOWN] = [0, 2, 4];

/** A card is heard of at once. Readers are listed this often, since not every system announces a new one. */
const RELIST_MS = 1000;
const AFTER_ERROR_MS = 100;
const ERRORS_IN_A_ROW = 3;

function unless(code: string): (error: unknown) => undefined {
  return (error) => {
    if (codeOf(messageOf(error)) !== code) throw error;
  };
}

/** PC/SC with no compiler. Calls on one context wait for each other, so the watcher and each card have their own. */
export class KoffiDriver implements Driver {
  private slots: Slot[] = [];
  private readonly connections = new Map<string, { context: Handle; card: Handle; protocol: number }>();

  constructor(private readonly library: SystemLibrary) {}

  async watch(onSlots: (slots: Slot[]) => void): Promise<never> {
    const context = await this.newContext();
    let states: ReaderState[] = [];
    try {
      for (let errors = 0; ;) {
        try {
          states = await this.nextStates(context, states);
          errors = 0;
        } catch (error) {
          if (++errors === ERRORS_IN_A_ROW) throw error;
          await sleep(AFTER_ERROR_MS);
          continue;
        }
        this.slots = states.map(({ reader, currentState, atr, atrLength }) =>
          slotOf(reader, currentState, toHex(atr.subarray(0, atrLength))),
        );
        onSlots(this.slots);
        if (!states.length) await sleep(RELIST_MS);
      }
    } finally {
      await this.release(context);
    }
  }

  async connect(reader: string): Promise<Hex | undefined> {
    const context = await this.newContext();
    const [card, protocol]: [Out<Handle>, Out<number>] = [[0], [0]];
    try {
      await this.library.connect(context, reader, SHARE_EXCLUSIVE, PROTOCOL_T0_OR_T1, card, protocol);
    } catch (error) {
      await this.release(context);
      throw error;
    }
    this.connections.set(reader, { context, card: card[0], protocol: protocol[0] });
    return this.slots.find(({ name }) => name === reader)?.atr;
  }

  async transmit(reader: string, apdu: Hex): Promise<Hex> {
    const connection = this.connections.get(reader);
    if (!connection) throw pcscError(PcscCode.removed);
    const [reply, length]: [Buffer, Out<number>] = [Buffer.alloc(REPLY_BUFFER), [REPLY_BUFFER]];
    await this.library.transmit(connection.card, connection.protocol, fromHex(apdu), reply, length);
    return toHex(reply.subarray(0, length[0]));
  }

  async disconnect(reader: string, reset: boolean): Promise<void> {
    const connection = this.connections.get(reader);
    if (!connection) return;
    this.connections.delete(reader);
    // Whatever this says, releasing the context lets go of the card.
    await this.library.disconnect(connection.card, reset ? RESET_CARD : LEAVE_CARD).catch(() => undefined);
    await this.release(connection.context);
  }

  /** Waits a while for a change. */
  private async nextStates(context: Handle, known: ReaderState[]): Promise<ReaderState[]> {
    const names = (await this.library.listReaders(context).catch(unless(PcscCode.noReaders))) ?? [];
    const before = names.map(
      (reader) =>
        known.find((state) => state.reader === reader) ?? {
          reader,
          currentState: STATE_UNAWARE,
          eventState: 0,
          atrLength: 0,
          atr: new Uint8Array(),
        },
    );
    if (!before.length) return [];
    const after = before.map((state) => ({ ...state }));
    const changed = await this.library
      .getStatusChange(context, RELIST_MS, after, after.length)
      .then(() => true, unless(PcscCode.timeout));
    if (!changed) return before;
    return after
      .filter(({ eventState }) => !(eventState & STATE_UNKNOWN))
      .map((state) => ({ ...state, currentState: (state.eventState & ~STATE_CHANGED) >>> 0 }));
  }

  private async newContext(): Promise<Handle> {
    const context: Out<Handle> = [0];
    await this.library.establishContext(SCOPE_SYSTEM, null, null, context);
    return context[0];
  }

  /** It fails only where the service has gone, and the context with it. */
  private release(context: Handle): Promise<void> {
    return this.library.releaseContext(context).catch(() => undefined);
  }
}
