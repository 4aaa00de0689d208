// Reaching head office, and making sure that it is head office before anything is sent.
import { createPublicKey, randomUUID, verify, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { connect, type TLSSocket } from 'node:tls';
import { Failure, type FailureCode } from '../../../shared/errors';
import type { Mode } from '../../../shared/ipc/settings/types';
import { pinOf } from '../../workstation/office/identity';
import { LIMITS } from '../limits';
import { endorsed, Header } from '../protocol';
import { addressesInWords, type Address, type Membership } from './membership';

const MOST_ANSWER_BYTES = 8192;
const CAUSES: Record<string, string> = {
  ECONNREFUSED: 'nothing is listening there',
  ENOTFOUND: 'there is no computer of that name',
  EAI_AGAIN: 'its name could not be looked up',
  ETIMEDOUT: 'it did not answer',
  ENETUNREACH: 'the network is down',
  EHOSTUNREACH: 'the network has no way to it',
};

export function unreachable(address: Address, error: unknown): Failure {
  if (error instanceof Failure) return error;
  const { code = '' } = error as NodeJS.ErrnoException;
  const cause =
    CAUSES[code] ?? (/SSL|PROTO|HPE/.test(code) ? 'something else is listening there' : 'the line was cut');
  return new Failure(
    'register-offline',
    `Head office (${addressesInWords([address])}) cannot be reached: ${cause}.`,
  );
}

/** A refusal is thrown, in head office's own words. */
export async function bodyOf(response: IncomingMessage): Promise<Record<string, string>> {
  let text = '';
  for await (const piece of response.setEncoding('utf8'))
    if ((text += piece).length > MOST_ANSWER_BYTES) break;
  const body = JSON.parse(text) as Record<string, string>;
  if (response.statusCode !== 200) throw new Failure(body.code as FailureCode, String(body.message));
  return body;
}

export async function askOnce(
  socket: TLSSocket,
  method: string,
  path: string,
  headers: Record<string, string>,
): Promise<Record<string, string>> {
  try {
    const asking = request({ createConnection: () => socket, method, path, headers }).on(
      'error',
      () => undefined,
    );
    const [response] = (await once(asking.end(), 'response')) as [IncomingMessage];
    return await bodyOf(response);
  } finally {
    socket.destroy();
  }
}

async function shakeHands({ host, port }: Address): Promise<{ socket: TLSSocket; pin: string }> {
  // No authority is asked: the pin decides.
  const socket = connect({
    host,
    port,
    servername: isIP(host) ? undefined : host,
    minVersion: 'TLSv1.3',
    rejectUnauthorized: false,
  });
  socket.setNoDelay().on('error', () => undefined);
  socket.setTimeout(LIMITS.greetingMs, () =>
    socket.destroy(Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' })),
  );
  await once(socket, 'secureConnect');
  return { socket, pin: pinOf(new X509Certificate(socket.getPeerCertificate().raw).publicKey) };
}

/** The council's own certificate is believed when the pinned key says, just now, that it is the one in use. */
async function isEndorsed(socket: TLSSocket, presented: string, pin: string): Promise<boolean> {
  const nonce = randomUUID();
  try {
    const { key, signature } = await askOnce(socket, 'GET', '/endorsement', { [Header.nonce]: nonce });
    const publicKey = createPublicKey({ key: Buffer.from(key!, 'hex'), format: 'der', type: 'spki' });
    return (
      pinOf(publicKey) === pin &&
      verify('sha256', endorsed(nonce, presented), publicKey, Buffer.from(signature!, 'hex'))
    );
  } catch (error) {
    if (/^(ECONN|ETIMEDOUT|EPIPE)/.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return false;
  }
}

async function dial(address: Address, pin: string): Promise<TLSSocket> {
  const first = await shakeHands(address);
  if (first.pin === pin) return first.socket;
  if (await isEndorsed(first.socket, first.pin, pin)) {
    const second = await shakeHands(address);
    if (second.pin === first.pin) return second.socket;
    second.socket.destroy();
  }
  throw new Failure(
    'register-offline',
    `The server at ${addressesInWords([address])} has another certificate than the head office that gave the invitation, so nothing was sent to it. Ask IT to check the address, and that nothing on the way opens its TLS. If head office was restored from before its first invitation, this desk needs a new one.`,
  );
}

/** Gives `use` a line to the first address that will have this desk. */
export async function withOffice<T>(
  { addresses, pin }: Pick<Membership, 'addresses' | 'pin'>,
  use: (socket: TLSSocket) => Promise<T>,
): Promise<T> {
  let first: Failure | undefined;
  for (const address of addresses) {
    try {
      return await use(await dial(address, pin));
    } catch (error) {
      const failure = unreachable(address, error);
      if (failure.code === 'not-allowed') throw failure;
      first ??= failure;
    }
  }
  throw first!;
}

export function headersOf(credential: string, mode: Mode, release: string): Record<string, string> {
  return { authorization: `Bearer ${credential}`, [Header.mode]: mode, [Header.release]: release };
}
