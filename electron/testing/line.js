import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** The size of a WebSocket ping or pong inside TLS 1.3, from a client and from a server. They are no round trip. */
const HEARTBEAT_BYTES = [28, 24];

/** A line on loopback to the port that `target` gives. It counts round trips, and can be slowed or cut. */
export async function startLine(target, { delayMs = 0, uncounted = HEARTBEAT_BYTES } = {}) {
  const sockets = new Set();
  let [isCut, isSilent, lastSpeaker, cutAt] = [false, false];
  const line = {
    /** Each time the desk speaks after head office has. */
    trips: 0,
    cut() {
      isCut = true;
      for (const socket of sockets) socket.destroy();
    },
    /** On that trip's way `there`, or on its way `back`. */
    cutAt: (trip, way) => void (cutAt = { trip, way }),
    /** It stays open, and carries nothing. */
    silence: () => void (isSilent = true),
    mend: () => void ([isCut, isSilent, cutAt] = [false, false]),
    count: () => void ([line.trips, lastSpeaker] = [0]),
    close: () => (line.cut(), new Promise((resolve) => server.close(resolve))),
  };
  const later = (act) => (delayMs ? setTimeout(act, delayMs) : act());
  const carry = (from, to, way) => {
    sockets.add(from.setNoDelay());
    from.on('error', () => {}).on('close', () => (sockets.delete(from), later(() => to.end())));
    from.on('data', (data) => {
      if (isSilent) return;
      if (!uncounted.includes(data.length)) {
        if (way === 'there' && lastSpeaker !== way) line.trips++;
        lastSpeaker = way;
        if (cutAt?.way === way && cutAt.trip === line.trips) return line.cut();
      }
      later(() => to.write(data));
    });
  };
  const server = createServer((desk) => {
    if (isCut) return desk.destroy();
    const office = connect(target(), '127.0.0.1');
    carry(desk, office, 'there');
    carry(office, desk, 'back');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(line, { port: server.address().port });
}
