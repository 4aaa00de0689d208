// Runs as a process of its own: the pcsclite addon is tied to one runtime's ABI, and any PC/SC library can hang.
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Hex } from '../../../shared/bytes';
import { messageOf } from '../../../shared/errors';
import { DriverSpent, type Driver } from './driver';
import { KoffiDriver } from './koffi-driver';
import { HEARTBEAT_MS, type DriverName, type FromChild, type Request, type ToChild } from './messages';
import { PcscliteDriver } from './pcsclite-driver';
import { loadSystemLibrary } from './system-library';

/** Windows starts its service when a reader is plugged in, and the clerk is waiting. Asking costs one call. */
const ASK_AGAIN_MS = 1500;

/** Present in Electron's utility process, which has no `process.send`. */
const { parentPort } = process as Partial<NodeJS.Process>;

function send(message: FromChild): void {
  if (parentPort) parentPort.postMessage(message);
  else process.send?.(message, undefined, undefined, () => undefined);
}

const load = createRequire(__filename);

/** In order of choice. */
const DRIVERS: Record<DriverName, () => Driver> = {
  pcsclite: () => new PcscliteDriver(load('pcsclite')),
  koffi: () => new KoffiDriver(loadSystemLibrary(load('koffi'))),
};

function chooseDriver(): Driver | undefined {
  const all = Object.keys(DRIVERS) as DriverName[];
  const asked = all.find((name) => name === process.env.CARDWRIGHT_PCSC);
  const reasons = [];
  for (const name of asked ? [asked] : all) {
    try {
      const driver = DRIVERS[name]();
      send({ type: 'driver', name });
      return driver;
    } catch (error) {
      reasons.push(messageOf(error));
    }
  }
  send({ type: 'fault', error: reasons.join('\n'), noDriver: true });
  return undefined;
}

async function keepWatching(driver: Driver): Promise<void> {
  for (;;) {
    const error: unknown = await driver.watch((slots) => send({ type: 'slots', slots })).catch((why) => why);
    if (error instanceof DriverSpent) return send({ type: 'fault', error: error.message });
    send({ type: 'waiting', error: messageOf(error) });
    await sleep(ASK_AGAIN_MS);
  }
}

async function perform(driver: Driver, request: Request): Promise<Hex | undefined> {
  if (request.op === 'connect') return driver.connect(request.reader);
  if (request.op === 'transmit') return driver.transmit(request.reader, request.apdu);
  return void (await driver.disconnect(request.reader, request.reset));
}

// The drivers' threads can hold up an orderly exit for ever.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
setInterval(() => send({ type: 'alive' }), HEARTBEAT_MS);

const driver = chooseDriver();
if (driver) {
  const answer = (message: ToChild): void =>
    void perform(driver, message).then(
      (data) => send({ type: 'reply', id: message.id, data }),
      (error) => send({ type: 'reply', id: message.id, error: messageOf(error) }),
    );
  process.on('message', answer);
  parentPort?.on('message', ({ data }) => answer(data as ToChild));
  void keepWatching(driver);
}
