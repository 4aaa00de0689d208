import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** A loopback proxy that delays each way. A round trip is counted each time that a client speaks after hearing. */
export async function slowLinkTo(port, delayMs) {
  const link = { roundTrips: 0 };
  const proxy = createServer({ noDelay: true }, (client) => {
    const server = connect({ port, host: '127.0.0.1', noDelay: true });
    let hasHeard = true;
    client.on('data', (bytes) => {
      if (hasHeard) link.roundTrips++;
      hasHeard = false;
      setTimeout(() => server.write(bytes), delayMs);
    });
    server.on('data', (bytes) => setTimeout(() => ((hasHeard = true), client.write(bytes)), delayMs));
    for (const [one, other] of [
      [client, server],
      [server, client],
    ])
      one.on('error', () => {}).on('close', () => setTimeout(() => other.destroy(), 2 * delayMs));
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  return Object.assign(link, { port: proxy.address().port, close: () => proxy.close() });
}
