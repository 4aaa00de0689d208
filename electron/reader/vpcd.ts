import { once } from 'node:events';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { concat, fromHex } from '../../shared/bytes';
import { Failure, messageOf } from '../../shared/errors';
import type { VirtualCard } from '../simulator/virtual-card';

/** Cards are served and sought on this machine only. */
const LOOPBACK = '127.0.0.1';
export const VIRTUAL_READER_PORT = 35963;

/** One-byte messages from the reader. Only `getAtr` is answered. */
export const Control = { powerOff: 0, powerOn: 1, reset: 2, getAtr: 4 } as const;

export function sendMessage(socket: Socket, message: ArrayLike<number>): void {
  socket.write(concat([message.length >> 8, message.length & 0xff], message));
}

/** Each message follows its two-byte big-endian length. */
export function onMessage(socket: Socket, handle: (message: Uint8Array) => void): void {
  let buffered = Buffer.alloc(0);
  socket.setNoDelay(true);
  socket.on('data', (data) => {
    buffered = Buffer.concat([buffered, data]);
    while (!socket.destroyed && buffered.length >= 2 && buffered.length >= 2 + buffered.readUInt16BE()) {
      const message = Uint8Array.from(buffered.subarray(2, 2 + buffered.readUInt16BE()));
      buffered = buffered.subarray(2 + message.length);
      handle(message);
    }
  });
  // A broken connection is a removed card, which 'close' reports.
  socket.on('error', () => socket.destroy());
}

/** Undefined when nothing listens there. */
export async function dial(port: number): Promise<Socket | undefined> {
  const socket = connect(port, LOOPBACK);
  return once(socket, 'connect').then(
    () => socket,
    () => undefined,
  );
}

function playCard(socket: Socket, card: VirtualCard, onError: (error: unknown) => void): void {
  onMessage(socket, (message) => {
    try {
      if (message.length > 1) sendMessage(socket, card.exchange(message));
      else if (message[0] === Control.getAtr) sendMessage(socket, fromHex(card.atr));
      else card.reset();
    } catch (error) {
      socket.destroy();
      onError(error);
    }
  });
}

/** Each connection is a tap. A card is in one place at a time, so a new tap ends the last. */
export async function serveCard(
  port: number,
  tap: () => VirtualCard,
  onError: (error: unknown) => void,
): Promise<Server> {
  let last: Socket | undefined;
  const server = createServer((socket) => {
    last?.destroy();
    last = socket;
    try {
      playCard(socket, tap(), onError);
    } catch (error) {
      socket.destroy();
      onError(error);
    }
  });
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === 'EADDRINUSE' ? 'another program is using it' : messageOf(error);
    throw new Failure('bad-input', `Cannot listen on port ${port}: ${cause}.`);
  });
  return server;
}

/** Lays the card on pcscd's virtual reader. Closing the socket removes it. */
export async function attachCard(
  port: number,
  card: VirtualCard,
  onError: (error: unknown) => void,
): Promise<Socket> {
  const socket = await dial(port);
  if (!socket) {
    throw new Failure(
      'reader',
      `No virtual reader is listening on port ${port}. Install vsmartcard-vpcd and start pcscd.`,
    );
  }
  playCard(socket, card, onError);
  return socket;
}
