import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test as base } from '@playwright/test';

export const windowsPath = (path) => `Z:${path.replaceAll('/', '\\')}`;

/** A Windows 10 PC with nothing on it, not even the Visual C++ runtime. */
class Wine {
  constructor() {
    this.folder = mkdtempSync(join(tmpdir(), 'cardwright-wine-'));
    this.env = {
      PATH: process.env.PATH,
      HOME: this.folder,
      LANG: 'C.UTF-8',
      NO_COLOR: '1',
      WINEPREFIX: join(this.folder, 'prefix'),
      WINEDEBUG: '-all',
      WINEDLLOVERRIDES: 'vcruntime140,vcruntime140_1,msvcp140,mscoree,mshtml,winemenubuilder.exe=d',
    };
    this.run(['wineboot', '-i']);
    this.run(['winecfg', '-v', 'win10']);
  }

  /** A path on drive C, as Linux sees it. */
  c(...path) {
    return join(this.env.WINEPREFIX, 'drive_c', ...path);
  }

  /** Through files, since Node under Wine cannot use a pipe of Linux's. */
  run(command, { env, cwd = this.folder, input = '' } = {}) {
    const paths = ['in', 'out', 'err'].map((name) => join(this.folder, `${name}.txt`));
    writeFileSync(paths[0], input);
    const stdio = paths.map((path, n) => openSync(path, n ? 'w' : 'r'));
    const { status, error } = spawnSync('wine', command, {
      cwd,
      env: { ...this.env, ...env },
      stdio,
      timeout: 800_000,
    });
    stdio.forEach((descriptor) => closeSync(descriptor));
    if (error) throw error;
    const [stdout, stderr] = paths.slice(1).map((path) => readFileSync(path, 'utf8'));
    expect.soft(stdout + stderr, command.join(' ')).not.toMatch(/page fault|Unhandled exception|EBUSY: /i);
    return { code: status, stdout, stderr };
  }

  compile(source, output, ...flags) {
    execFileSync('x86_64-w64-mingw32-gcc-win32', [
      fileURLToPath(new URL(source, import.meta.url)),
      '-o',
      output,
      ...flags,
    ]);
  }

  /** The next program starts as after a restart, with the machine's environment read afresh. */
  restart() {
    for (const flag of ['-k', '-w']) spawnSync('wineserver', [flag], { env: this.env });
  }
}

export const test = base.extend({
  wine: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const wine = new Wine();
      await use(wine);
      wine.restart();
      rmSync(wine.folder, { recursive: true, force: true });
    },
    { scope: 'worker', timeout: 300_000 },
  ],
});
