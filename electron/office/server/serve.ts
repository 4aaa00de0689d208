import { once } from 'node:events';
import { createServer } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocketServer } from 'ws';
import { asFailure, Failure, messageOf } from '../../../shared/errors';
import { Queue } from '../../../shared/queue';
import { BACKUP_CHECK_MS } from '../../workstation/data/daily-backup';
import { tokenStates } from '../../workstation/keys/token-states';
import { officeKey } from '../../workstation/office/identity';
import type { Log } from '../../workstation/support/log';
import { LIMITS } from '../limits';
import { ownCertificate, type TlsIdentity } from './certificate';
import { FrontDoor } from './front-door';
import { backUpOfficeIfDue, type Office } from './office';
import { clearOldOutboxes } from './outbox';
import type { Hall } from './seat';
import { Seats } from './seats';
import { TICKET_EVERY_MS } from './ticket';

const REVIEW_EVERY_MS = 1000;
const TOKEN_CHECK_MS = 15_000;
/** For cards in hand, once head office has been told to stop. */
const STOPPING_MS = 30_000;

export interface ServeOptions {
  host: string;
  port: number;
  release: string;
  /** The council's own. Without one, a certificate is made for head office's key. */
  certificate?: TlsIdentity;
  log: Log;
  sendsAhead?: boolean;
}

export interface Serving {
  port: number;
  /** Takes no more work, lets the cards in hand finish, and closes the office. */
  stop(): Promise<void>;
  tokenProblem?: string;
}

function cannotListen({ code }: NodeJS.ErrnoException, { host, port }: ServeOptions): Failure {
  const causes: Record<string, string> = {
    EADDRINUSE: 'another program is using that port',
    EACCES: 'this login may not use that port',
  };
  return new Failure(
    'bad-input',
    `Cannot listen on ${host}, port ${port}: ${causes[code ?? ''] ?? 'that is not an address of this computer'}.`,
  );
}

/** Runs `work` now and then, never two at once. Gives the way to end that, which waits for it. */
function every(milliseconds: number, work: () => Promise<unknown>): () => Promise<unknown> {
  let running: Promise<unknown> | undefined;
  // A register that is away is tried again next time.
  const turn = (): void =>
    void (running ??= work()
      .catch(() => undefined)
      .finally(() => (running = undefined)));
  const timer = setInterval(turn, milliseconds);
  turn();
  return async () => (clearInterval(timer), running);
}

/** Be head office. It owns `office` from now on, and closes it if it cannot listen. */
export async function serve(office: Office, options: ServeOptions): Promise<Serving> {
  const { log, release, sendsAhead = true } = options;
  let backupProblem: string | undefined;
  const hall: Hall = {
    office,
    log,
    sendsAhead,
    signIns: new Queue(),
    uploads: 0,
    isStopping: false,
    notices: () => (backupProblem ? [backupProblem] : []),
  };
  await clearOldOutboxes();
  const key = await officeKey(office.issuer);
  const tls = options.certificate ?? ownCertificate(key, office.premises.now());
  const [seats, door] = [new Seats(hall), new FrontDoor(hall, release, key, tls.pin)];

  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: LIMITS.messageBytes,
    clientTracking: false,
  });
  const server = createServer({
    cert: tls.cert,
    key: tls.key,
    minVersion: 'TLSv1.3',
    maxHeaderSize: 8192,
    handshakeTimeout: LIMITS.greetingMs,
    headersTimeout: LIMITS.greetingMs,
    requestTimeout: LIMITS.greetingMs,
    connectionsCheckingInterval: 1000,
  });
  const open = new Set<Socket>();
  server.maxConnections = LIMITS.connections;
  server.timeout = LIMITS.greetingMs;
  server.on(
    'connection',
    (socket: Socket) => (open.add(socket), socket.once('close', () => open.delete(socket))),
  );
  server.on('request', (request, response) => void door.answer(request, response));
  server.on('upgrade', (request, raw: Socket, head) => {
    raw.on('error', () => undefined);
    door
      .identify(request)
      .then(({ desk, run, ticket }) => seats.reserve(desk, run, ticket))
      .then((seat) => sockets.handleUpgrade(request, raw, head, (socket) => seats.attach(seat, socket, raw)))
      .catch((error) => door.turnAway(request, raw, error));
  });
  try {
    await once(server.listen(options.port, options.host), 'listening');
  } catch (error) {
    await office.close();
    throw cannotListen(error as NodeJS.ErrnoException, options);
  }
  server.on('error', (error) => log.fault(error));
  const { port } = server.address() as AddressInfo;
  log.note(`Head office ${release} (${office.mode}) is listening on ${options.host}, port ${port}`);

  const backUp = async (): Promise<void> => {
    try {
      office.vault?.refresh();
      const isMade = await backUpOfficeIfDue(office, () => {
        if (hall.isStopping) throw new Failure('stopped', 'Head office was stopped.');
      });
      if (isMade) log.note('Today’s backup was made');
      backupProblem = undefined;
    } catch (error) {
      backupProblem = 'Head office could not make today’s backup. Please tell IT.';
      log.note(
        `Today’s backup was not made. ${asFailure(error).code === 'bad-input' ? messageOf(error) : asFailure(error).code}`,
      );
    }
  };
  const checkToken = async (): Promise<void> => {
    office.vault?.refresh();
    const [problem] = office.vault ? tokenStates(office.vault).problems.values() : [];
    if (problem === hall.tokenProblem) return;
    log.note((hall.tokenProblem = problem) ?? 'The token can be used again');
    await Promise.all(seats.connected.map((seat) => seat.announce()));
  };
  const chores = [
    every(TOKEN_CHECK_MS, checkToken),
    every(REVIEW_EVERY_MS, () => seats.review()),
    every(BACKUP_CHECK_MS, backUp),
    every(TICKET_EVERY_MS, () => {
      const { connected } = seats;
      for (const seat of connected) seat.renewTicket();
      return office.register.desks.noteSeen(
        connected.map(({ deskView }) => deskView.id),
        office.premises.now().toISOString(),
      );
    }),
  ];

  let stopping: Promise<void> | undefined;
  const stop = async (): Promise<void> => {
    hall.isStopping = true;
    log.note('Stopping: cards in hand are being finished');
    const deadline = performance.now() + STOPPING_MS;
    void seats.pauseBatches();
    while (seats.isBusy && performance.now() < deadline) await sleep(20);
    server.close();
    await Promise.all(chores.map((end) => end()));
    await seats.close();
    await office.close();
    for (const socket of open) socket.destroySoon();
    log.note('Stopped');
  };
  return { port, tokenProblem: hall.tokenProblem, stop: () => (stopping ??= stop()) };
}
