import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import type * as z from 'zod';
import { Failure, reportOf } from '../../../shared/errors';
import type { DeskView } from '../../../shared/ipc/office/types';
import { choicesSchema } from '../../../shared/ipc/settings/types';
import { countRows } from '../../register/copy';
import { Allowance, LIMITS } from '../limits';
import { peerOn } from '../peer';
import { Closing, readersReportSchema, uploadSchema, type OfficeCalls, type OfficeNews } from '../protocol';
import { checkedDesk, type FarDesk } from './far-desk';
import { Seat, type Hall } from './seat';

/** How long a desk's work, such as an import that is being fixed, is kept for it after a cut. */
const KEPT_MS = 15 * 60_000;
/** A desk that does not answer a closing frame is cut off. */
const CLOSING_MS = 1000;

interface Taken {
  seat: Seat;
  socket?: WebSocket;
  leftAt: number;
}

/** The desks that are connected, or that were a moment ago. */
export class Seats {
  private readonly taken = new Map<string, Taken>();
  private readonly closing = new Set<Promise<void>>();
  private setUp?: { published: number; contents: unknown };

  constructor(private readonly hall: Hall) {}

  get connected(): Seat[] {
    return [...this.taken.values()].flatMap(({ seat, socket }) => (socket ? seat : []));
  }

  get isBusy(): boolean {
    return [...this.taken.values()].some(({ seat }) => seat.isBusy);
  }

  /** The seat that this run of the desk had, or a new one. */
  async reserve(desk: DeskView, run: string, ticket: string): Promise<Seat> {
    const id = `${desk.id} ${run}`;
    const known = this.taken.get(id);
    if (known) return known.seat;
    const own = [...this.taken.values()].filter(({ seat }) => seat.deskView.id === desk.id);
    if (own.length >= LIMITS.connectionsPerDesk) {
      const [oldest] = own.filter(({ socket }) => !socket).sort((a, b) => a.leftAt - b.leftAt);
      if (!oldest)
        throw new Failure(
          'busy',
          `This desk has ${LIMITS.connectionsPerDesk} connections to head office already, which is the most allowed.`,
        );
      this.remove(oldest);
    }
    const seat = new Seat(this.hall, id, desk);
    this.taken.set(id, { seat, leftAt: performance.now() });
    await seat.signInAgain(ticket).catch(() => undefined);
    return seat;
  }

  attach(seat: Seat, socket: WebSocket, raw: Socket): void {
    const taken = this.taken.get(seat.id);
    if (taken?.seat !== seat) return socket.terminate();
    // The desk has noticed a cut before head office has.
    if (taken.socket) this.detach(taken).terminate();
    taken.socket = socket;
    const breakOff = (why: string): void => {
      this.note(seat, `was cut off: it ${why}`);
      socket.terminate();
    };
    const [messages, bytes] = [new Allowance(LIMITS.messages), new Allowance(LIMITS.bytes)];
    const peer = peerOn<FarDesk, object>(socket, raw, this.callsFor(seat, breakOff), {
      admits: (size) => messages.take() && bytes.take(size),
      onBroken: breakOff,
    });
    seat.desk = checkedDesk(peer, breakOff);
    socket.once('close', (code) => {
      if (taken.socket !== socket) return;
      this.note(seat, code === Closing.goodbye ? 'left' : 'lost its line');
      this.detach(taken);
      if (code === Closing.goodbye) this.remove(taken);
    });
    this.note(seat, 'connected');
    seat.announce().catch((error) => this.hall.log.fault(error));
  }

  /** Takes in what has been done to desks and operators, by any process. */
  async review(): Promise<void> {
    const seen = [...this.taken.values()];
    if (!seen.length) return;
    for (const taken of seen) {
      if (!taken.socket && performance.now() - taken.leftAt > KEPT_MS) this.remove(taken);
      else taken.seat.recheck();
    }
    const desks = new Map((await this.hall.office.register.desks.list()).map((desk) => [desk.id, desk]));
    const hasNews = await this.hasSetUpChanged();
    for (const taken of seen) {
      const { seat } = taken;
      const now = desks.get(seat.deskView.id);
      if (now?.state !== 'joined') {
        this.note(seat, 'was cut off: it has been revoked');
        this.remove(taken, Closing.refused);
      } else if (hasNews || now.isMarked !== seat.deskView.isMarked) await seat.become(now);
    }
  }

  async pauseBatches(): Promise<void> {
    await Promise.all([...this.taken.values()].map(({ seat }) => seat.pause()));
  }

  async close(): Promise<void> {
    for (const taken of this.taken.values()) this.remove(taken, Closing.stopping);
    await Promise.all(this.closing);
  }

  /** A scheme has been published, or the vault has changed: a role, say, or the key version. */
  private async hasSetUpChanged(): Promise<boolean> {
    const { vault, register } = this.hall.office;
    const [before, published] = [this.setUp, await countRows(register.db, 'published_schemes')];
    try {
      vault?.refresh();
    } catch {
      // A damaged vault must not keep a revoked desk connected.
    }
    this.setUp = { published, contents: vault?.contents };
    return Boolean(before && (before.published !== published || before.contents !== vault?.contents));
  }

  private callsFor(
    seat: Seat,
    breakOff: (why: string) => void,
  ): Record<keyof (OfficeCalls & OfficeNews), (...args: unknown[]) => unknown> {
    const requests = new Allowance(LIMITS.requests);
    let unanswered = 0;
    const news =
      <T>(schema: z.ZodType<T>, hear: (value: T) => void) =>
      (given: unknown): void => {
        const parsed = schema.safeParse(given);
        if (!parsed.success) breakOff('sent a message that is not in the contract');
        else if (!requests.take()) breakOff('sent too much');
        else hear(parsed.data);
      };
    return {
      request: async (channel, payload, upload) => {
        const parsed = uploadSchema.optional().safeParse(upload);
        if (!parsed.success) return breakOff('sent a message that is not in the contract');
        if (unanswered >= LIMITS.unanswered || !requests.take())
          return {
            ok: false,
            failure: reportOf(
              new Failure(
                'busy',
                'This desk is asking too much of head office at once. Try again in a moment.',
              ),
            ),
          };
        unanswered++;
        return seat.request(channel, payload, parsed.data).finally(() => unanswered--);
      },
      readFile: (id) => seat.outbox.nextPiece(id),
      readers: news(readersReportSchema, (report) => seat.readers.hear(report)),
      choices: news(choicesSchema, (choices) => seat.hearChoices(choices)),
    };
  }

  private detach(taken: Taken): WebSocket {
    const { seat, socket } = taken;
    Object.assign(taken, { socket: undefined, leftAt: performance.now() });
    seat.desk = checkedDesk(undefined, () => undefined);
    seat.readers.hear();
    void seat.pause();
    return socket!;
  }

  private remove(taken: Taken, code: number = Closing.goodbye): void {
    if (this.taken.get(taken.seat.id) !== taken) return;
    this.taken.delete(taken.seat.id);
    if (taken.socket) {
      const socket = this.detach(taken);
      socket.close(code);
      setTimeout(() => socket.terminate(), CLOSING_MS).unref();
    }
    const closing = taken.seat
      .close()
      .catch((error) => this.hall.log.fault(error))
      .finally(() => this.closing.delete(closing));
    this.closing.add(closing);
  }

  private note({ deskView }: Seat, what: string): void {
    this.hall.log.note(`Desk “${deskView.name}” ${what}`);
  }
}
