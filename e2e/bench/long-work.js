import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { sql } from 'kysely';
import { inTurn, writing } from '../../electron/register/transaction';
import { signIn } from '../../electron/workstation/accounts/sign-in';
import { UNWATCHED } from '../../electron/workstation/app/long-work';
import { saveAuditCsv } from '../../electron/workstation/audit/audit-csv';
import { backUp } from '../../electron/workstation/data/backup';
import { restore } from '../../electron/workstation/data/restore';
import { issueNext, liveIssuerIn, PASSPHRASE, premisesIn } from './live-desk';
import { fill } from './search';

const SIZES = [20_000, 200_000];

const WORKS = {
  'Audit verify': async ({ issuer }) => {
    const verdict = await issuer.register.audit.verify();
    if (!verdict.sound) throw new Error(verdict.problem);
  },
  'Audit export': ({ issuer, path }) => saveAuditCsv(issuer.register.audit, {}, `${path}.csv`, UNWATCHED),
  Backup: ({ premises, issuer, path }) => backUp(premises, issuer, path, PASSPHRASE),
  Restore: ({ premises, issuer, path }) =>
    restore(premises, { path, passphrase: PASSPHRASE, signedIn: issuer }, () => issuer.register.close()),
};

/** In a process of its own, so that its memory is its own. */
export async function longWorkOnce(name, folder) {
  const premises = premisesIn(join(folder, 'home'));
  const issuer = await signIn(premises, 'Bench', PASSPHRASE);
  const [delay, started] = [monitorEventLoopDelay({ resolution: 5 }), performance.now()];
  let memory = 0;
  const sampling = setInterval(() => (memory = Math.max(memory, process.memoryUsage.rss())), 10);
  delay.enable();
  await WORKS[name]({ premises, issuer, path: join(folder, 'desk.backup') });
  await new Promise((resolve) => setTimeout(resolve, 20));
  clearInterval(sampling);
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  console.log(
    `  ${name}: ${seconds} s, ${Math.round(memory / 2 ** 20)} MB, longest stall ${Math.round(delay.max / 1e6)} ms (goal: 250)`,
  );
  await issuer.register.close();
}

/** So many people, each with a card as large as a real one's record, and an entry in the log. */
async function grow(issuer, size) {
  const { db, audit } = issuer.register;
  const { image, holder } = await issueNext(issuer);
  await fill(db, 0, size);
  await sql`update cards set image = ${JSON.stringify(image)}, holder = ${JSON.stringify(holder)}`.execute(
    db,
  );
  await sql`pragma synchronous = OFF`.execute(db);
  for (let done = 0; done < size; done += 500) {
    const entries = Array.from({ length: 500 }, (_, n) =>
      audit.entry(issuer.actor(), { action: 'issued', cardId: String(done + n) }),
    );
    await writing(db, (transaction) => inTurn(transaction, entries));
    await audit.settle();
  }
}

export async function benchLongWork() {
  for (const size of SIZES) {
    const folder = mkdtempSync(join(tmpdir(), 'cardwright-bench-'));
    try {
      const { issuer } = await liveIssuerIn(join(folder, 'home'));
      await grow(issuer, size);
      await issuer.register.close();
      console.log(`${size.toLocaleString('en-GB')} people, cards and log entries:`);
      for (const name of Object.keys(WORKS))
        execFileSync(process.execPath, [process.argv[1], '--long-work-once', name, folder], {
          stdio: 'inherit',
        });
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}
