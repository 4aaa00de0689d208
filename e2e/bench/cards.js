import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Desfire } from '../../electron/desfire/desfire';
import { identify } from '../../electron/encoder/identify';
import { tapSimulated } from '../../electron/reader/simulator-link';
import { serveCard } from '../../electron/reader/vpcd';
import { SimulatedCard } from '../../electron/simulator/simulated-card';
import { factoryState } from '../../electron/simulator/state';
import { openPracticeIssuer, today } from '../../electron/workstation/accounts/issuer';
import { inspectCard } from '../../electron/workstation/inspect/inspect';
import { amendCard } from '../../electron/workstation/issuing/amend';
import { issueCard } from '../../electron/workstation/issuing/issue';
import { checkHolder } from '../../shared/holder/check';
import { builtInScheme } from '../../shared/scheme/built-in';
import { person } from './search';

const FREEFARE = '../shared/tools/freefare/freefare';
const scheme = builtInScheme('example');

function countingCard(counts = () => true) {
  const card = new SimulatedCard(factoryState('ev1-4k'));
  const counter = {
    atr: card.atr,
    exchanges: 0,
    reset: () => card.reset(),
    exchange: (apdu) => ((counter.exchanges += Number(counts(apdu))), card.exchange(apdu)),
  };
  return counter;
}

async function atDesk(work) {
  const home = mkdtempSync(join(tmpdir(), 'cardwright-bench-'));
  const issuer = await openPracticeIssuer({ home, now: () => new Date(), deskName: () => 'Bench' });
  const issue = (link, input) =>
    issueCard(issuer, link, { scheme, ...checkHolder(scheme, input, { today: today(issuer) }) });
  await work(issuer, issue).finally(async () => {
    await issuer.register.close();
    rmSync(home, { recursive: true, force: true });
  });
}

async function freefareExchanges() {
  if (!existsSync(FREEFARE)) return '109, not measured in this run';
  // The UID commands are its test rig's, not its own.
  const card = countingCard((apdu) => apdu[0] !== 0xff);
  const server = await serveCard(0, () => card, console.error);
  await promisify(execFile)('bash', [FREEFARE, String(server.address().port), 'encode']).finally(() =>
    server.close(),
  );
  return card.exchanges;
}

export function benchExchanges() {
  const frederick = {
    forename: 'Frederick',
    surname: 'Yeulett',
    dateOfBirth: '1939-05-16',
    houseNumber: '24',
    postcode: 'PE15 9LX',
  };
  return atDesk(async (issuer, issue) => {
    const card = countingCard();
    const count = async (what, work, baseline = '') => {
      card.exchanges = 0;
      await work(tapSimulated(card));
      console.log(`Exchanges to ${what}: ${card.exchanges}${baseline}`);
    };
    await count(
      'issue and verify',
      (link) => issue(link, frederick),
      ` (libfreefare: ${await freefareExchanges()})`,
    );
    await count('amend a surname and verify', (link) =>
      amendCard(issuer, link, { input: { ...frederick, surname: 'Newname' } }),
    );
    await count('inspect', inspectCard);
    await count('identify', (link) => identify(new Desfire(link)));
  });
}

export function benchCards() {
  return atDesk(async (_, issue) => {
    const times = [];
    for (let n = 1; n <= 2000; n++) {
      const { forename, surname, dateOfBirth, houseNumber, postcode } = person(n);
      const started = performance.now();
      await issue(tapSimulated(countingCard()), { forename, surname, dateOfBirth, houseNumber, postcode });
      times.push(performance.now() - started);
      // Native statements are freed between turns of the event loop, which a real reader always gives.
      await new Promise(setImmediate);
      if (![100, 1000, 2000].includes(n)) continue;
      globalThis.gc();
      await new Promise(setImmediate);
      const { heapUsed, rss } = process.memoryUsage();
      console.log(
        `Memory after ${n} cards: ${(heapUsed / 2 ** 20).toFixed(1)} MB of heap, ${Math.round(rss / 2 ** 20)} MB in all (goal: flat)`,
      );
    }
    times.sort((a, b) => a - b);
    const at = (share) => times[Math.floor(share * times.length)].toFixed(1);
    console.log(
      `Host time for a card, register and simulator included: median ${at(0.5)} ms, 95th percentile ${at(0.95)} ms (goal: 50)`,
    );
  });
}
