import { spawn } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { chromium, expect } from '@playwright/test';
import { Platform } from 'electron-builder';
import { findRuntime } from '../../electron/cli/runtime';
import { ROOT } from './cli';
import { test as base } from './pcscd';

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  elsewhere: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), 'cardwright-'));
    await use(folder);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  },
});

export const SANDBOX = process.getuid?.() === 0 ? ['--no-sandbox'] : [];

/** The fuses forbid the inspector that Playwright's Electron support uses, so the page is reached as a browser's is. */
export async function withPage(program, args, cwd, drive) {
  const home = join(cwd, 'home');
  const app = spawn(program, [...args, `--home=${home}`], {
    cwd,
    detached: true,
    stdio: 'ignore',
    env: { ...process.env, CARDWRIGHT_HOME: home },
  });
  try {
    const portFile = join(home, 'window', 'DevToolsActivePort');
    await expect
      .poll(() => existsSync(portFile) && parseInt(readFileSync(portFile, 'utf8')), { timeout: 120_000 })
      .toBeTruthy();
    const browser = await chromium.connectOverCDP(
      `http://127.0.0.1:${parseInt(readFileSync(portFile, 'utf8'))}`,
      { noDefaults: true },
    );
    await expect.poll(() => browser.contexts()[0].pages().length).toBe(1);
    const [page] = browser.contexts()[0].pages();
    page.setDefaultTimeout(40_000);
    await drive(page);
  } finally {
    process.kill(-app.pid, 'SIGKILL');
  }
}

export function packaging(output, extraMetadata) {
  const { executable } = findRuntime(ROOT, () => {});
  const config = { extends: join(ROOT, 'electron-builder.yml'), directories: { output }, extraMetadata };
  if (executable.includes('fallback-runtime')) {
    const electronDist = join(output, 'runtime');
    cpSync(dirname(executable), electronDist, {
      recursive: true,
      filter: (path) => !path.endsWith(join('resources', 'app')),
    });
    // That Electron has no fuse for file privileges, and needs libsql.
    const path = join(output, 'electron-builder.yml');
    writeFileSync(path, readFileSync(config.extends, 'utf8').replace(/.*(grantFileProtocol|libsql).*/g, ''));
    Object.assign(config, { extends: path, electronDist, electronVersion: '25.1.1' });
  }
  return {
    projectDir: ROOT,
    targets: Platform.LINUX.createTarget('dir'),
    config,
  };
}
