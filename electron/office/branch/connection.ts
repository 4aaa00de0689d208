import type { IncomingMessage } from 'node:http';
import type { TLSSocket } from 'node:tls';
import type { BirpcReturn } from 'birpc';
import { encode } from 'cborg';
import { WebSocket } from 'ws';
import { Failure, reportOf } from '../../../shared/errors';
import type { Answer } from '../../../shared/ipc/contract';
import type { Progress } from '../../../shared/ipc/issuing/types';
import type { Mode } from '../../../shared/ipc/settings/types';
import { cardLost, type CardLink } from '../../reader/card-link';
import { MEGABYTE } from '../../storage/text-file';
import type { Host } from '../../workstation/host';
import { LIMITS } from '../limits';
import { peerOn } from '../peer';
import {
  Closing,
  fileIn,
  Header,
  LineCut,
  writesCard,
  type DeskCalls,
  type DeskNews,
  type OfficeCalls,
  type OfficeNews,
  type Upload,
} from '../protocol';
import { LentCards } from '../relay/lent-cards';
import type { Destination } from './destination';
import { bodyOf, headersOf, withOffice } from './dial';
import type { Membership } from './membership';

/** What the window, or a command, lends to head office. */
export interface Lender extends Partial<
  Pick<DeskNews, 'session' | 'ticket' | 'chose'> & Pick<Host, 'listPrinters' | 'print'>
> {
  emit: DeskNews['emit'];
  tap(reader: string): Promise<CardLink>;
  chooseFile(suggestedName: string): Promise<Destination | undefined>;
  onCardReleased?(): void;
}

export interface Greeting {
  mode: Mode;
  release: string;
  seat: string;
  ticket?: string;
}

/** Room for the rest of the message. */
const LARGEST_PAYLOAD = LIMITS.messageBytes - 1024;

/** One line to head office, for as long as it lasts. */
export class Connection {
  readonly closed: Promise<void>;
  private readonly office: BirpcReturn<OfficeCalls & OfficeNews, DeskCalls & DeskNews>;
  private readonly cards: LentCards;
  private readonly uploads = new Map<number, Uint8Array>();
  private readonly destinations = new Map<number, Destination>();
  private lastUpload = 0;
  private writes = 0;
  private progress?: Progress;

  private constructor(
    private readonly socket: WebSocket,
    raw: TLSSocket,
    lender: Lender,
  ) {
    const cards = (this.cards = new LentCards(lender.tap, () => lender.onCardReleased?.()));
    this.office = peerOn<OfficeCalls & OfficeNews, DeskCalls & DeskNews>(socket, raw, {
      ...{ tap: cards.tap, run: cards.run, reset: cards.reset, release: cards.release },
      emit: (event, payload) => {
        if (event === 'progress') this.progress = payload as Progress;
        lender.emit(event, payload);
      },
      session: (view, isMarked) => lender.session?.(view, isMarked),
      ticket: (ticket) => lender.ticket?.(ticket),
      chose: (choices) => lender.chose?.(choices),
      listPrinters: async () => (await lender.listPrinters?.()) ?? [],
      print: async (job) => (await lender.print?.(job)) ?? 'cancelled',
      upload: async (id, offset) => this.uploads.get(id)!.subarray(offset, offset + LIMITS.pieceBytes),
      chooseFile: async (id, suggestedName) => {
        const destination = await lender.chooseFile(suggestedName);
        if (destination) this.destinations.set(id, destination);
        return Boolean(destination);
      },
      fetchFile: (id) =>
        this.saveAt(id, (destination) =>
          destination.write(async (append) => {
            for (let piece; (piece = await this.office.readFile(id));) await append(piece);
          }),
        ),
      savePdf: (id) => this.saveAt(id, (destination) => destination.savePdf!()),
    });
    this.closed = new Promise((resolve) => socket.once('close', () => (void cards.close(), resolve())));
  }

  static open(
    membership: Membership,
    { mode, release, seat, ticket = '' }: Greeting,
    lender: Lender,
  ): Promise<Connection> {
    const headers = {
      ...headersOf(membership.credential, mode, release),
      [Header.seat]: seat,
      [Header.ticket]: ticket,
    };
    return withOffice(
      membership,
      (raw) =>
        new Promise((resolve, reject) => {
          // The socket has its TLS already.
          const socket = new WebSocket('ws://head-office/desk', {
            createConnection: () => raw,
            headers,
            perMessageDeflate: false,
            maxPayload: 256 * MEGABYTE,
          });
          socket.on('error', reject);
          socket.on(
            'unexpected-response',
            (_, response: IncomingMessage) =>
              void bodyOf(response)
                .then(reject, reject)
                .finally(() => socket.terminate()),
          );
          socket.on('open', () => resolve(new Connection(socket, raw, lender)));
        }),
    );
  }

  get isUsingCard(): boolean {
    return this.cards.isInUse;
  }

  get isWriting(): boolean {
    return this.writes > 0;
  }

  tell<News extends keyof OfficeNews>(news: News, value: Parameters<OfficeNews[News]>[0]): void {
    void this.office.$callRaw({ method: news, args: [value], event: true });
  }

  /** Never throws: a failure is an answer. */
  async request(channel: string, given: unknown): Promise<Answer<unknown>> {
    const [file, id] = [fileIn(given), ++this.lastUpload];
    const isForCard = writesCard(channel, given);
    if (isForCard && !this.writes++) this.progress = undefined;
    try {
      let [payload, upload]: [unknown, Upload?] = [given];
      if (file && file.bytes.length > LIMITS.pieceBytes) {
        const emptied = { ...file, bytes: new Uint8Array() };
        [payload, upload] = [
          file === given ? emptied : { ...(given as object), file: emptied },
          { id, size: file.bytes.length },
        ];
        this.uploads.set(id, file.bytes);
      }
      if (encode(payload).length > LARGEST_PAYLOAD)
        throw new Failure('bad-input', 'That is too large to send to head office.');
      return await this.office.request(channel, payload, upload);
    } catch (error) {
      return { ok: false, failure: reportOf(error instanceof LineCut ? this.cutShort(isForCard) : error) };
    } finally {
      this.uploads.delete(id);
      if (isForCard) this.writes--;
    }
  }

  /** For a line that has gone silent. */
  cut(): void {
    this.socket.terminate();
  }

  /** Head office then forgets this run of the desk at once. */
  async close(): Promise<void> {
    this.socket.close(Closing.goodbye);
    const timer = setTimeout(() => this.socket.terminate(), 1000);
    await this.closed.finally(() => clearTimeout(timer));
    await this.cards.close();
  }

  /** Head office tells of progress before it sends the first write, so without any, the card is as it was. */
  private cutShort(isForCard: boolean): Failure {
    const cut = 'The line to head office was cut';
    if (!isForCard)
      return new Failure(
        'unanswered',
        `${cut} before it answered. When it is back, see whether this was done before you try again.`,
      );
    const { cardId, personId } = this.progress ?? {};
    return Object.assign(cardLost(`${cut}.`), {
      cardState: cardId ? 'half-written' : 'unchanged',
      cardId,
      personId,
    });
  }

  private async saveAt(id: number, save: (destination: Destination) => Promise<void>): Promise<string> {
    const destination = this.destinations.get(id)!;
    this.destinations.delete(id);
    await save(destination);
    return destination.name;
  }
}
