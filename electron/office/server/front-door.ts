// All that can be asked of head office before a desk has shown its credential.
import { sign, type KeyObject } from 'node:crypto';
import { STATUS_CODES, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { asFailure, Failure, type FailureCode } from '../../../shared/errors';
import type { DeskView } from '../../../shared/ipc/office/types';
import { publicPart } from '../../workstation/office/identity';
import { Allowance, LIMITS } from '../limits';
import { endorsed, Header, requireSameContract } from '../protocol';
import { revoked, type Hall } from './seat';
import { TICKET_EVERY_MS } from './ticket';

const STATUS: Partial<Record<FailureCode, number>> = {
  'bad-input': 400,
  'not-allowed': 403,
  upgrade: 426,
  busy: 429,
  'register-offline': 503,
  damaged: 503,
};
const MOST_ADDRESSES = 10_000;

const header = ({ headers }: IncomingMessage, name: string): string => String(headers[name] ?? '');

export class FrontDoor {
  private readonly attempts = new Map<string, Allowance>();
  /** So that a flood of refusals cannot push everything else out of the log. */
  private readonly logged = new Allowance([20, 0.1]);

  constructor(
    private readonly hall: Hall,
    private readonly release: string,
    private readonly key: KeyObject,
    private readonly certificatePin: string,
  ) {}

  async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [status, body] = await this.route(request).catch((error) => this.refusal(request, error));
    response.writeHead(status, {
      'content-type': 'application/json',
      'cache-control': 'no-store',
      connection: 'close',
    });
    response.end(JSON.stringify(body));
  }

  /** The desk that is asking for a line, and what it brought. */
  async identify(request: IncomingMessage): Promise<{ desk: DeskView; run: string; ticket: string }> {
    this.countAttempt(request);
    const [run, credential] = [header(request, Header.seat), this.credentialOfDesk(request)];
    if (request.url !== '/desk' || !/^[\w-]{16,64}$/.test(run))
      throw new Failure('bad-input', 'There is no such request.');
    const { register, premises } = this.hall.office;
    const desk = await register.desks.byCredential(credential);
    if (desk?.state !== 'joined') throw revoked();
    const release = header(request, Header.release)
      .slice(0, 40)
      .replace(/[^\w.+-]/g, '');
    const isNews =
      desk.release !== release || premises.now().getTime() - Date.parse(desk.lastSeenAt!) > TICKET_EVERY_MS;
    // Noted first, so that an administrator can see which desks are behind.
    if (isNews) await register.desks.noteSeen([desk.id], premises.now().toISOString(), release);
    requireSameContract(release, this.release);
    return { desk, run, ticket: header(request, Header.ticket) };
  }

  turnAway(request: IncomingMessage, socket: Duplex, error: unknown): void {
    const [status, body] = this.refusal(request, error);
    const text = JSON.stringify(body);
    socket.end(
      `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nconnection: close\r\ncontent-type: application/json\r\ncontent-length: ${Buffer.byteLength(text)}\r\n\r\n${text}`,
      () => socket.destroy(),
    );
  }

  private async route(request: IncomingMessage): Promise<[number, object]> {
    this.countAttempt(request);
    const { register, premises } = this.hall.office;
    switch (`${request.method} ${request.url}`) {
      case 'GET /health':
      case 'HEAD /health': {
        const isReachable = await register.desks.byId('').then(
          () => true,
          () => false,
        );
        const status = this.hall.isStopping
          ? 'stopping'
          : !isReachable
            ? 'register-offline'
            : this.hall.tokenProblem
              ? 'token-unusable'
              : 'ok';
        return [status === 'ok' ? 200 : 503, { status }];
      }
      case 'GET /endorsement': {
        const signature = sign(
          'sha256',
          endorsed(header(request, Header.nonce), this.certificatePin),
          this.key,
        );
        return [200, { key: publicPart(this.key).toString('hex'), signature: signature.toString('hex') }];
      }
      case 'POST /join': {
        requireSameContract(header(request, Header.release), this.release);
        const credential = this.credentialOfDesk(request);
        const { name } = await register.desks.join(
          header(request, Header.invitation),
          credential,
          premises.now().toISOString(),
        );
        this.hall.log.note(`Desk “${name}” joined`);
        return [200, { name }];
      }
      default:
        return [
          404,
          { code: 'bad-input', message: 'This is a Cardwright head office. Its health check is /health.' },
        ];
    }
  }

  private countAttempt({ socket: { remoteAddress = '' } }: IncomingMessage): void {
    if (this.attempts.size > MOST_ADDRESSES) this.attempts.clear();
    if (!this.attempts.has(remoteAddress)) this.attempts.set(remoteAddress, new Allowance(LIMITS.attempts));
    if (!this.attempts.get(remoteAddress)!.take())
      throw new Failure(
        'busy',
        'Head office has had too many calls from this address. Try again in a moment.',
      );
  }

  private credentialOfDesk(request: IncomingMessage): string {
    if (this.hall.isStopping) throw new Failure('register-offline', 'Head office is being stopped.');
    const credential = /^Bearer ([\da-f]{64})$/.exec(header(request, 'authorization'))?.[1];
    if (!credential || header(request, Header.mode) !== this.hall.office.mode) throw revoked();
    return credential;
  }

  private refusal(request: IncomingMessage, error: unknown): [number, object] {
    const { code, message } = asFailure(error);
    if (!(error instanceof Failure)) this.hall.log.fault(error);
    if (this.logged.take())
      this.hall.log.note(`Refused a call from ${request.socket.remoteAddress}: ${code}`);
    const status = STATUS[code] ?? 500;
    // What is wrong with the register is not a stranger's business.
    const isOurs = status >= 500 && !this.hall.isStopping;
    return [
      status,
      isOurs
        ? { code: 'register-offline', message: 'Head office cannot reach its register.' }
        : { code, message },
    ];
  }
}
