import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import writeXlsx from 'write-excel-file/node';
import { openPracticeIssuer } from '../../electron/workstation/accounts/issuer';
import { readSheetFile, recheck, stage, storeBatch } from '../../electron/workstation/imports/importing';
import { builtInScheme } from '../../shared/scheme/built-in';
import { person } from './search';

/** On Linux, maxRSS starts at the size of the parent process. */
function peakMegabytes() {
  const kilobytes =
    process.platform === 'linux'
      ? /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]
      : process.resourceUsage().maxRSS;
  return Math.round(kilobytes / 1024);
}

/** As the window does it: read, check for the preview, then check again and store. In a process of its own, for its memory. */
export async function importOnce(path, home) {
  const issuer = await openPracticeIssuer({ home, now: () => new Date(), deskName: () => 'Bench' });
  const [stalls, started] = [monitorEventLoopDelay(), performance.now()];
  stalls.enable();
  const staging = await stage(readSheetFile(path).bytes, path, builtInScheme('example'), issuer);
  await recheck(staging, issuer);
  await storeBatch(staging, issuer);
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  console.log(
    `${staging.importable.length} stored in ${seconds} s, ${peakMegabytes()} MB at most, longest stall ${Math.round(stalls.max / 1e6)} ms`,
  );
}

export async function benchImport() {
  const folder = mkdtempSync(join(tmpdir(), 'cardwright-bench-'));
  try {
    const commas = join(folder, 'commas.csv');
    writeFileSync(commas, `First name,Last name\n${','.repeat(20e6)}`);
    const started = performance.now();
    const refusal = await stage(readSheetFile(commas).bytes, commas, builtInScheme('example')).catch(
      (error) => error.message,
    );
    console.log(`Import, 20 MB of commas, after ${Math.round(performance.now() - started)} ms: ${refusal}`);
    for (const size of [10_000, 100_000]) {
      const rows = Array.from({ length: size }, (_, n) =>
        Object.values(person(n))
          .slice(0, 5)
          .concat(n % 2 ? `L${n}` : ''),
      );
      rows.unshift(['First name', 'Last name', 'DOB', 'House number', 'Postcode', 'Borrower number']);
      writeFileSync(join(folder, 'rows.csv'), rows.map((row) => row.join()).join('\r\n'));
      await writeXlsx(rows).toFile(join(folder, 'rows.xlsx'));
      for (const kind of ['csv', 'xlsx']) {
        const result = execFileSync(process.execPath, [
          process.argv[1],
          '--import-once',
          join(folder, `rows.${kind}`),
          join(folder, `${kind}-${size}`),
        ]);
        console.log(`Import, ${size.toLocaleString('en-GB')} rows of ${kind}: ${String(result).trim()}`);
      }
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
