// Runs as a process of its own: the pcsclite addon is tied to one runtime's ABI, and can deadlock its host.
import { createRequire } from 'node:module';
import type pcsclite from 'pcsclite';
import { toHex, type Hex } from '../../../shared/bytes';
import { messageOf } from '../../../shared/errors';
import { HEARTBEAT_MS, type FromChild, type Request, type Slot, type ToChild } from './messages';

type Context = ReturnType<typeof pcsclite>;
type Reader = Parameters<Parameters<Context['once']>[1]>[0];

const REPLY_BUFFER = 258;

const readers = new Map<string, { reader: Reader; slot?: Slot; protocol?: number }>();

/** Present in Electron's utility process, which has no `process.send`. */
const { parentPort } = process as Partial<NodeJS.Process>;

function send(message: FromChild): void {
  if (parentPort) parentPort.postMessage(message);
  else process.send?.(message, undefined, undefined, () => undefined);
}

function publish(): void {
  const slots = [...readers.values()].map(({ slot }) => slot);
  if (slots.every((slot) => slot !== undefined)) send({ type: 'slots', slots });
}

function watchReader(reader: Reader): void {
  const entry: { reader: Reader; slot?: Slot } = { reader };
  readers.set(reader.name, entry);
  reader.on('status', ({ state, atr }) => {
    const present = state & reader.SCARD_STATE_PRESENT;
    entry.slot = { name: reader.name, events: state >>> 16, atr: present ? toHex(atr ?? []) : undefined };
    publish();
  });
  const forget = (): void => {
    if (readers.get(reader.name) === entry) readers.delete(reader.name);
    publish();
  };
  reader.on('error', forget);
  reader.on('end', forget);
}

function watch(open: typeof pcsclite): void {
  const context = open() as Context & { start(listener: (...listing: unknown[]) => void): void };
  context.on('reader', watchReader);
  // After any error the watcher stops for good.
  context.on('error', (error) => send({ type: 'fault', error: messageOf(error) }));
  // The library is silent when it finds no reader, so listen in on its listings to tell "none" from "not yet".
  const start = context.start.bind(context);
  context.start = (listener) =>
    start((error, names) => {
      listener(error, names);
      if (!error) publish();
    });
}

function perform(request: Request): Promise<Hex | undefined> {
  const entry = readers.get(request.reader);
  if (!entry) return Promise.reject(new Error('Unknown reader (0x80100009)'));
  const { reader } = entry;
  return new Promise((resolve, reject) => {
    if (request.op === 'transmit') {
      reader.transmit(Buffer.from(request.apdu, 'hex'), REPLY_BUFFER, entry.protocol ?? 0, (error, reply) =>
        error ? reject(error) : resolve(toHex(reply)),
      );
    } else if (request.op === 'connect') {
      reader.connect({ share_mode: reader.SCARD_SHARE_EXCLUSIVE }, (error, protocol) => {
        entry.protocol = protocol;
        return error ? reject(error) : resolve(entry.slot?.atr);
      });
    } else {
      reader.disconnect(request.reset ? reader.SCARD_RESET_CARD : reader.SCARD_LEAVE_CARD, (error) =>
        error ? reject(error) : resolve(undefined),
      );
    }
  });
}

function answer(message: ToChild): void {
  perform(message).then(
    (data) => send({ type: 'reply', id: message.id, data }),
    (error) => send({ type: 'reply', id: message.id, error: messageOf(error) }),
  );
}

process.on('message', answer);
parentPort?.on('message', ({ data }) => answer(data as ToChild));
// The addon's threads can hold up an orderly exit for ever.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
setInterval(() => send({ type: 'alive' }), HEARTBEAT_MS);

let addon: typeof pcsclite | undefined;
try {
  addon = createRequire(__filename)('pcsclite') as typeof pcsclite;
  watch(addon);
} catch (error) {
  send({ type: 'fault', error: messageOf(error), addonMissing: !addon });
}
