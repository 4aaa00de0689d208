import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { LOCKED, lockedPackage } from '../../scripts/fetch-package.js';
import { fetchNode } from '../../scripts/other-nodes.js';
import { ROOT } from '../support/cli';
import { test, windowsPath } from './wine';

test('the unit tests pass on Windows Node', ({ wine }) => {
  // The binaries that npm would have installed on Windows.
  const packages = join(wine.folder, 'packages');
  for (const [path, { os, cpu }] of Object.entries(LOCKED)) {
    const name = path.replace('node_modules/', '');
    if (os?.join() === 'win32' && cpu?.join() === 'x64')
      cpSync(lockedPackage(name), join(packages, name), { recursive: true });
  }
  wine.compile(
    'bcryptprimitives.c',
    wine.c('windows', 'system32', 'bcryptprimitives.dll'),
    '-shared',
    '-ladvapi32',
  );
  const only = process.env.ONLY?.split(' ') ?? [];
  // Wine now and then fails to start a program, so a test has a second try.
  const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=dot', '--retry=1'];
  // Vitest itself needs the Visual C++ runtime.
  const { code, stdout, stderr } = wine.run([fetchNode('windows').path, ...vitest, ...only], {
    cwd: ROOT,
    env: { NO_SWEEPS: '1', NODE_PATH: windowsPath(packages), WINEDLLOVERRIDES: 'mscoree,mshtml=d' },
  });
  console.log(stdout, stderr);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/Tests +\d+ passed/)]);
});
