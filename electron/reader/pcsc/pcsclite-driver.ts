import { promisify } from 'node:util';
import type pcsclite from 'pcsclite';
import { toHex, type Hex } from '../../../shared/bytes';
import { messageOf } from '../../../shared/errors';
import { DriverSpent, pcscError, REPLY_BUFFER, slotOf, type Driver } from './driver';
import { PcscCode } from './faults';
import type { Slot } from './messages';

type Context = ReturnType<typeof pcsclite>;
type Reader = Parameters<Parameters<Context['once']>[1]>[0];
type OnListing = (error: unknown, names: Buffer) => void;

const FIRST_REWATCH_MS = 100;
const LONGEST_REWATCH_MS = 5000;

interface Watched {
  reader: Reader;
  slot?: Slot;
  /** How many watchers in a row have ended without a word on the slot. */
  failures: number;
}

/** PC/SC through the pcsclite addon, where it has been compiled. */
export class PcscliteDriver implements Driver {
  private readonly watched = new Map<string, Watched>();
  /** A connection stays with the object that made it, even when the reader has been given a new watcher. */
  private readonly connections = new Map<string, { reader: Reader; protocol: number }>();

  constructor(private readonly open: typeof pcsclite) {}

  async watch(onSlots: (slots: Slot[]) => void): Promise<never> {
    const context = this.open() as Context & { start(listener: OnListing): void };
    let listAgain = (): void => undefined;
    const publish = (): void => {
      const all = [...this.watched.values()];
      if (all.every(({ slot, failures }) => slot ?? failures)) onSlots(all.flatMap(({ slot }) => slot ?? []));
    };
    // The library is silent when it finds no reader, so listen in on its listings to tell "none" from "not yet".
    const start = context.start.bind(context);
    context.start = (listener) =>
      start((error, names) => {
        if (error) return listener(error, names);
        listAgain = () => listener(undefined, names);
        const listed = String(names).split('\0');
        for (const name of this.watched.keys()) if (!listed.includes(name)) this.watched.delete(name);
        listAgain();
        publish();
      });
    context.on('reader', (reader) => this.follow(reader, publish, () => listAgain()));
    // After any error the library's watcher stops for good, and closing it can deadlock.
    return new Promise((_, reject) =>
      context.on('error', (error) => reject(new DriverSpent(messageOf(error)))),
    );
  }

  async connect(name: string): Promise<Hex | undefined> {
    const reader = this.watched.get(name)?.reader;
    if (!reader) throw pcscError(PcscCode.unknownReader);
    if (this.connections.has(name)) throw pcscError(PcscCode.sharing);
    const protocol = await new Promise<number>((resolve, reject) =>
      reader.connect({ share_mode: reader.SCARD_SHARE_EXCLUSIVE }, (error, agreed) =>
        error ? reject(error) : resolve(agreed),
      ),
    );
    this.connections.set(name, { reader, protocol });
    return this.watched.get(name)?.slot?.atr;
  }

  async transmit(name: string, apdu: Hex): Promise<Hex> {
    const connection = this.connections.get(name);
    if (!connection) throw pcscError(PcscCode.removed);
    const { reader, protocol } = connection;
    const transmit = promisify(reader.transmit.bind(reader));
    return toHex(await transmit(Buffer.from(apdu, 'hex'), REPLY_BUFFER, protocol));
  }

  async disconnect(name: string, reset: boolean): Promise<void> {
    const reader = this.connections.get(name)?.reader;
    if (!reader) return;
    const disconnect = promisify<number, void>(reader.disconnect.bind(reader));
    await disconnect(reset ? reader.SCARD_RESET_CARD : reader.SCARD_LEAVE_CARD)
      .catch(() => disconnect(reader.SCARD_LEAVE_CARD))
      // The addon keeps the dead handle, and would pass it off as the next connection.
      .catch((error) => Promise.reject(new DriverSpent(messageOf(error))))
      .finally(() => this.connections.delete(name));
  }

  /** A reader's watcher ends at its first error. Showing the library its last listing again makes it start another. */
  private follow(reader: Reader, publish: () => void, listAgain: () => void): void {
    const entry: Watched = { failures: 0, ...this.watched.get(reader.name), reader };
    this.watched.set(reader.name, entry);
    reader.on('status', ({ state, atr }) => {
      entry.slot = slotOf(reader.name, state, toHex(atr ?? []));
      entry.failures = 0;
      publish();
    });
    reader.on('error', () => undefined);
    reader.on('end', () => {
      // One error leaves the slot as it was, so that a card in mid-write is not taken for removed.
      if (entry.failures++) entry.slot = undefined;
      publish();
      setTimeout(listAgain, Math.min(FIRST_REWATCH_MS * 2 ** entry.failures, LONGEST_REWATCH_MS));
    });
  }
}
