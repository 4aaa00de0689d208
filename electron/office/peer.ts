import type { Socket } from 'node:net';
import { createBirpc, type BirpcReturn } from 'birpc';
import { decode, encode } from 'cborg';
import type { WebSocket } from 'ws';
import * as z from 'zod';
import { Failure, messageOf } from '../../shared/errors';
import { LIMITS } from './limits';
import { LineCut } from './protocol';

const PING_MS = 3000;
/** A line that brings nothing for this many pings has been cut, whatever the system thinks. */
const SILENT_PINGS = 4;

const id = z.string().max(40);
const envelopeSchema = z.union([
  z.object({ t: z.literal('q'), i: id.optional(), m: z.string().max(40), a: z.array(z.unknown()).max(4) }),
  z.object({
    t: z.literal('s'),
    i: id,
    r: z.unknown().optional(),
    e: z.object({ message: z.string().max(5000) }).optional(),
  }),
]);

interface Guards {
  /** Is given each message's size before it is read. */
  admits?(bytes: number): boolean;
  onBroken?(why: string): void;
}

function watchForSilence(socket: WebSocket, raw: Socket): void {
  let [read, silent] = [0, 0];
  // By bytes, since one large message on a slow line holds up the pings behind it.
  const timer = setInterval(() => {
    [silent, read] = [raw.bytesRead === read ? silent + 1 : 0, raw.bytesRead];
    if (silent >= SILENT_PINGS) socket.terminate();
    else socket.ping();
  }, PING_MS).unref();
  socket.once('close', () => clearInterval(timer));
}

/** Offers `local` to the other end, and gives its calls. They fail with `LineCut` once the socket has closed. */
export function peerOn<Remote extends object, Local extends object>(
  socket: WebSocket,
  raw: Socket,
  local: Local,
  { admits, onBroken }: Guards = {},
): BirpcReturn<Remote, Local> {
  let isBroken = false;
  const breakOff = (why: string): void => {
    if (isBroken) return;
    isBroken = true;
    onBroken?.(why);
    socket.terminate();
  };
  const isAdmitted = (bytes: number): boolean => {
    if (admits && !admits(bytes)) breakOff('sent too much');
    return !isBroken;
  };
  const read = (data: Buffer): unknown => {
    try {
      const message = envelopeSchema.parse(decode(data));
      if (message.t === 'q') return Object.hasOwn(local, message.m) ? message : undefined;
      return { ...message, e: message.e && new Failure('bad-input', message.e.message) };
    } catch {
      return undefined;
    }
  };
  const peer = createBirpc<Remote, Local>(local, {
    post(message: { t: string; i?: string; e?: unknown }) {
      if (socket.readyState !== socket.OPEN) {
        if (message.t === 'q' && message.i) throw new LineCut();
      } else if (socket.bufferedAmount > LIMITS.unsentBytes) breakOff('is not listening');
      else
        socket.send(
          encode(message.e ? { ...message, e: { message: messageOf(message.e) } } : message, {
            mapSorter: undefined,
          }),
        );
    },
    on(listener) {
      socket.on('message', (data: Buffer) => {
        if (!isAdmitted(data.length)) return;
        const message = read(data);
        if (message) listener(message);
        else breakOff('sent a message that is not in the contract');
      });
    },
    // A dialog may stay open all day.
    timeout: -1,
  });
  for (const control of ['ping', 'pong']) socket.on(control, () => isAdmitted(0));
  socket.on(
    'error',
    (error: NodeJS.ErrnoException) =>
      error.code?.startsWith('WS_') && breakOff(`sent a bad frame (${error.code})`),
  );
  socket.once('close', () => void peer.$rejectPendingCalls(({ reject }) => reject(new LineCut())));
  watchForSilence(socket, raw);
  return peer;
}
