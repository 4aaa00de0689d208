import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { openPostgres } from '../../electron/register/postgres';
import { Register } from '../../electron/register/register';
import { startLine } from '../../electron/testing/line';
import { startPostgres } from '../../electron/testing/postgres';
import { backUp } from '../../electron/workstation/data/backup';
import { issueNext, liveIssuerIn, PASSPHRASE } from './live-desk';
import { fill, percentile95 } from './search';

const DELAY_MS = 20;
const [DESKS, CARDS_EACH, PEOPLE] = [8, 40, 100_000];

async function cardsPerSecond(desks) {
  const started = performance.now();
  await Promise.all(
    desks.map(async (desk) => {
      for (let n = 0; n < CARDS_EACH; n++) await issueNext(desk);
    }),
  );
  return (1000 * desks.length * CARDS_EACH) / (performance.now() - started);
}

/** The longest that any desk sat in a transaction that had written, waiting on its link, while `work` ran. */
async function longestLockHeld(direct, work) {
  let [longest, done] = [0, false];
  const working = work().finally(() => (done = true));
  while (!done) {
    const { rows } =
      await sql`select max(extract(epoch from clock_timestamp() - state_change)) as held from pg_stat_activity
      where state = 'idle in transaction' and backend_xid is not null`.execute(direct);
    longest = Math.max(longest, 1000 * rows[0].held);
    await sleep(2);
  }
  await working;
  return longest;
}

export async function benchShared() {
  const [postgres, folder] = [await startPostgres(), mkdtempSync(join(tmpdir(), 'cardwright-bench-'))];
  const server = postgres.newDatabase();
  const [direct, link] = [
    await openPostgres(server),
    await startLine(() => server.port, { delayMs: DELAY_MS, uncounted: [] }),
  ];
  const { premises, issuer } = await liveIssuerIn(join(folder, 'home'), { ...server, port: link.port });
  const desks = [];
  try {
    const { keyring, now } = issuer;
    for (let n = 0; n < DESKS; n++) {
      const register = new Register(await openPostgres(issuer.vault.contents.server), keyring.registerKey);
      desks.push({ practice: false, keyring, now, register, actor: () => issuer.actor() });
    }
    await issueNext(desks[0]);
    await desks[0].register.audit.settle();
    link.count();
    const held = await longestLockHeld(direct, () =>
      issueNext(desks[0]).then(() => desks[0].register.audit.settle()),
    );
    console.log(
      `An issue: ${link.trips} round trips (goal: 10). Longest wait on the link with the lock held: ${held.toFixed(0)} ms, where a round trip is ${2 * DELAY_MS}`,
    );

    const [one, all] = [await cardsPerSecond(desks.slice(0, 1)), await cardsPerSecond(desks)];
    console.log(
      `One desk: ${one.toFixed(1)} cards a second. ${DESKS} desks: ${all.toFixed(1)}, ${(all / one).toFixed(1)} times as many (goal: 6)`,
    );

    await fill(direct, 0, PEOPLE, 'postgres');
    await sql`analyze`.execute(direct);
    const search = await percentile95(desks[0].register.holders, PEOPLE, 15);
    console.log(
      `Search at ${PEOPLE.toLocaleString('en-GB')}, 95th percentile: ${search.toFixed(0)} ms (goal: ${6 * DELAY_MS})`,
    );

    let [slowest, cards, backedUp] = [0, 0, false];
    const backingUp = backUp(premises, issuer, join(folder, 'desk.backup'), PASSPHRASE).finally(
      () => (backedUp = true),
    );
    const started = performance.now();
    for (; !backedUp; cards++) {
      const begun = performance.now();
      await issueNext(desks[1]);
      slowest = Math.max(slowest, performance.now() - begun);
    }
    await backingUp;
    console.log(
      `A backup took ${((performance.now() - started) / 1000).toFixed(0)} s. Another desk issued ${cards} cards meanwhile, the slowest in ${slowest.toFixed(0)} ms`,
    );
    const verdict = await new Register(direct, keyring.registerKey).audit.verify();
    if (!verdict.sound) throw new Error(verdict.problem);
  } finally {
    await Promise.all([issuer, ...desks].map(({ register }) => register.close()));
    await direct.destroy();
    await link.close();
    postgres.remove();
    rmSync(folder, { recursive: true, force: true });
  }
}
