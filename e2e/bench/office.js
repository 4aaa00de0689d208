import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Connection } from '../../electron/office/branch/connection';
import { fileDestination } from '../../electron/office/branch/destination';
import { joinOffice } from '../../electron/office/branch/join';
import { checkApart } from '../../electron/office/server/check-apart';
import { openLiveOffice } from '../../electron/office/server/office';
import { serve } from '../../electron/office/server/serve';
import { tapSimulated } from '../../electron/reader/simulator-link';
import { SimulatedCard } from '../../electron/simulator/simulated-card';
import { factoryState } from '../../electron/simulator/state';
import { startLine } from '../../electron/testing/line';
import { startPostgres } from '../../electron/testing/postgres';
import { unlockVault } from '../../electron/workstation/accounts/sign-in';
import { invite } from '../../electron/workstation/office/invitation';
import { Log } from '../../electron/workstation/support/log';
import { liveIssuerIn, PASSPHRASE, premisesIn } from './live-desk';
import { fill, person } from './search';

const [DELAY_MS, DESKS, CARDS_EACH, ROUNDS, PEOPLE, ROWS] = [20, 50, 5, 4, 100_000, 100_000];
const RELEASE = '0.1.0';
let people = 0;

/** In a process of its own, so that its memory and its stalls are its own. */
export async function beOffice(home, relay) {
  const premises = { ...premisesIn(home), checkFile: checkApart(resolve('dist')) };
  const office = await openLiveOffice(
    premises,
    (await unlockVault(premises, 'Bench', PASSPHRASE)).vault,
    'Bench',
  );
  const { port, stop } = await serve(office, {
    host: '127.0.0.1',
    port: 0,
    release: RELEASE,
    log: new Log(home),
    sendsAhead: relay === 'scripts',
  });
  process.on('message', () => (globalThis.gc(), process.send(process.memoryUsage())));
  process.on('disconnect', stop).send(port);
}

async function startOffice(home, relay) {
  const child = fork(process.argv[1], ['--office', home, relay], { execArgv: ['--expose-gc'] });
  const [port] = await once(child, 'message');
  return {
    port,
    memory: async () => (child.send(''), (await once(child, 'message'))[0]),
    stop: () => (child.disconnect(), once(child, 'exit')),
  };
}

/** What a branch's window asks of head office, over a slow line of its own. */
async function deskOf(office, invitation, folder) {
  const line = await startLine(() => office.port, { delayMs: DELAY_MS });
  const membership = await joinOffice(
    mkdtempSync(join(folder, 'desk-')),
    'live',
    RELEASE,
    `127.0.0.1:${line.port}`,
    invitation,
  );
  const connection = await Connection.open(
    membership,
    { mode: 'live', release: RELEASE, seat: randomUUID() },
    {
      emit() {},
      tap: async () => tapSimulated(new SimulatedCard(factoryState('ev1-4k'))),
      chooseFile: async (name) => fileDestination(join(folder, name)),
    },
  );
  const ask = async (channel, request) => {
    const answer = await connection.request(channel, request);
    if (!answer.ok) throw new Error(answer.failure.message);
    return answer.value;
  };
  connection.tell('choices', { reader: 'Reader' });
  await ask('session.signIn', { name: 'Bench', passphrase: PASSPHRASE });
  const issue = async () => {
    const { forename, surname, dateOfBirth, houseNumber, postcode } = person(people++);
    const started = performance.now();
    await ask('desk.issue', {
      scheme: 'bench',
      holder: { forename, surname, dateOfBirth, houseNumber, postcode },
      testCard: false,
    });
    return performance.now() - started;
  };
  return { line, ask, issue, close: () => connection.close().then(line.close) };
}

const at = (times, share) =>
  Math.round(times.toSorted((a, b) => a - b)[Math.min(times.length - 1, Math.floor(share * times.length))]);
const megabytes = (bytes) => Math.round(bytes / 2 ** 20);

async function oneDesk(desk, name) {
  const times = [await desk.issue()];
  for (let n = 0; n < 4; n++) {
    desk.line.count();
    times.push(await desk.issue());
  }
  console.log(`  ${name}: ${desk.line.trips} round trips, ${at(times, 0.5)} ms`);
}

async function manyDesks(office, desks) {
  const [times, memory] = [[], []];
  const started = performance.now();
  for (let round = 0; round < ROUNDS; round++) {
    await Promise.all(
      desks.map(async (desk) => {
        for (let n = 0; n < CARDS_EACH; n++) times.push(await desk.issue());
      }),
    );
    const { heapUsed, rss } = await office.memory();
    memory.push(`${megabytes(heapUsed)} (${megabytes(rss)})`);
  }
  const rate = (1000 * times.length) / (performance.now() - started);
  console.log(
    `  ${desks.length} desks at once: ${times.length} cards, none failed, ${rate.toFixed(0)} a second; median ${at(times, 0.5)} ms, slowest ${at(times, 1)}`,
  );
  console.log(
    `  Head office’s heap (and all its memory) in MB, after each ${times.length / ROUNDS}: ${memory.join(', ')}`,
  );
}

async function meanwhile(desk, name, work) {
  const [times, started] = [[], performance.now()];
  let isDone = false;
  const working = work().finally(() => (isDone = true));
  while (!isDone) times.push(await desk.issue());
  await working;
  console.log(
    `  ${name} took ${((performance.now() - started) / 1000).toFixed(0)} s. Another desk’s cards meanwhile: median ${at(times, 0.5)} ms, slowest ${at(times, 1)}`,
  );
}

function sheet() {
  const rows = Array.from({ length: ROWS }, (_, n) => person(5_000_000 + n)).map((one) =>
    [one.forename, one.surname, one.dateOfBirth, one.houseNumber, one.postcode].join(),
  );
  return {
    name: 'people.csv',
    bytes: Buffer.from(['Forename,Surname,Date of birth,House number,Postcode', ...rows].join('\n')),
  };
}

async function benchOn(server) {
  const folder = mkdtempSync(join(tmpdir(), 'cardwright-bench-'));
  const home = join(folder, 'home');
  const { issuer } = await liveIssuerIn(home, server);
  await fill(issuer.register.db, 1_000_000, 1_000_000 + PEOPLE, server ? 'postgres' : undefined);
  const invitations = [];
  for (let n = 0; n <= DESKS; n++) invitations.push((await invite(issuer, `Desk ${n}`)).invitation);
  try {
    if (!server) {
      const unbatched = await startOffice(home, 'exchanges');
      const desk = await deskOf(unbatched, invitations[DESKS], folder);
      await oneDesk(desk, 'An exchange at a time');
      await desk.close().then(unbatched.stop);
    }
    const office = await startOffice(home, 'scripts');
    const desks = await Promise.all(
      invitations.slice(0, DESKS).map((invitation) => deskOf(office, invitation, folder)),
    );
    await oneDesk(desks[0], 'As scripts (goal: 16)');
    await manyDesks(office, desks);
    const file = sheet();
    await meanwhile(desks[1], `An import of ${ROWS.toLocaleString('en-GB')} rows`, () =>
      desks[0].ask('import.open', { scheme: 'bench', file }).then(() => desks[0].ask('import.store')),
    );
    await issuer.register.desks.mark((await issuer.register.desks.list())[0].id, true, issuer.actor());
    await meanwhile(desks[1], 'A backup', () => desks[0].ask('backup.make', { passphrase: PASSPHRASE }));
    await Promise.all(desks.map((desk) => desk.close()));
    await office.stop();
  } finally {
    await issuer.register.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

export async function benchOffice() {
  console.log('The embedded register:');
  await benchOn();
  console.log('PostgreSQL:');
  const postgres = await startPostgres();
  await benchOn(postgres.newDatabase()).finally(() => postgres.remove());
}
