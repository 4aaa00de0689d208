import { execFileSync, spawn, spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, expect, test as base } from '@playwright/test';
import { build, Platform } from 'electron-builder';
import { findRuntime } from '../electron/cli/runtime';
import { ROOT } from './support/cli';
import { refusalOf } from './support/refusal';

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  elsewhere: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), 'cardwright-'));
    await use(folder);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  },
});
test.skip(process.platform !== 'linux', 'builds for Linux');
test.setTimeout(300_000);

const SANDBOX = process.getuid?.() === 0 ? ['--no-sandbox'] : [];

/** The fuses forbid the inspector that Playwright's Electron support uses, so the page is reached as a browser's is. */
async function issuePracticeCard(program, args, cwd, look) {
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
    for (const name of [
      'Fill in a made-up person',
      'Continue',
      'Lay a blank from the tray',
      'Write this card',
    ])
      await page.getByRole('button', { name, exact: true }).click();
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('Card issued');
    await look?.(page);
  } finally {
    process.kill(-app.pid, 'SIGKILL');
  }
}

function packaging(output, extraMetadata) {
  const { executable } = findRuntime(ROOT, () => {});
  const config = { extends: join(ROOT, 'electron-builder.yml'), directories: { output }, extraMetadata };
  if (executable.includes('fallback-runtime')) {
    const electronDist = join(output, 'runtime');
    cpSync(dirname(executable), electronDist, {
      recursive: true,
      filter: (path) => !path.endsWith(join('resources', 'app')),
    });
    // That Electron has no fuse for file privileges.
    const path = join(output, 'electron-builder.yml');
    writeFileSync(path, readFileSync(config.extends, 'utf8').replace(/.*grantFileProtocol.*/, ''));
    Object.assign(config, { extends: path, electronDist, electronVersion: '25.1.1' });
  }
  // A rebuilt addon would no longer load in the checkout.
  return {
    projectDir: ROOT,
    targets: Platform.LINUX.createTarget('dir'),
    config: { ...config, npmRebuild: false },
  };
}

test('the unpacked application issues a card outside the checkout', async ({ elsewhere }) => {
  await build(packaging(elsewhere, { trialBuild: true }));
  const program = join(elsewhere, 'linux-unpacked', 'cardwright');
  await issuePracticeCard(program, [...SANDBOX, '--remote-debugging-port=0'], elsewhere, async (page) => {
    // Only the utility process can say this: it ran, and found the addon to be Node's.
    await expect
      .poll(
        async () =>
          (await page.evaluate(() => globalThis.cardwright.call('station.view'))).value.serviceProblem,
      )
      .toContain('add-on');
  });
  const asNode = spawnSync(program, ['-e', 'console.log("ran as Node")'], {
    env: { ELECTRON_RUN_AS_NODE: '1', HOME: elsewhere },
    timeout: 10_000,
    killSignal: 'SIGKILL',
  });
  expect(String(asNode.stdout)).not.toContain('ran as Node');
});

test('a release refuses the fallback runtime', async ({ elsewhere }) => {
  const options = packaging(elsewhere, {});
  await expect(
    build({ ...options, config: { ...options.config, electronVersion: '25.1.1' } }),
  ).rejects.toThrow('never on the fallback runtime');
});

test('a program that was packaged on the fallback runtime all the same will not start', async ({
  elsewhere,
}) => {
  const options = packaging(elsewhere, {});
  test.skip(!options.config.electronDist, 'needs the fallback runtime');
  await build({ ...options, config: { ...options.config, beforePack: () => {} } });
  const home = join(elsewhere, 'home');
  const said = await refusalOf(join(elsewhere, 'linux-unpacked', 'cardwright'), [
    ...SANDBOX,
    `--home=${home}`,
  ]);
  expect(said).toContain('out of support');
  expect(existsSync(join(home, 'practice'))).toBe(false);
});

const npm = (cwd, ...args) =>
  execFileSync('npm', [...args, '--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error'], {
    cwd,
    encoding: 'utf8',
  });

function install(folder, source) {
  const project = join(folder, 'project');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{}');
  npm(project, 'install', source);
  const cardwright = (...args) =>
    execFileSync(
      join(project, 'node_modules', '.bin', 'cardwright'),
      [...args, '--json', '--home', join(folder, 'cli')],
      { cwd: project },
    );
  writeFileSync(
    join(project, 'tess.json'),
    JSON.stringify({
      forename: 'Tess',
      surname: 'Testcard',
      dateOfBirth: '1980-02-29',
      houseNumber: '1',
      postcode: 'ZZ1 1ZZ',
    }),
  );
  cardwright('sim', 'new', '--chip', 'ev1-4k', 'card.json');
  expect(
    JSON.parse(
      cardwright(
        'issue',
        '--practice',
        '--scheme',
        'example',
        '--holder',
        'tess.json',
        '--reader',
        'sim:card.json',
      ),
    ).outcome,
  ).toBe('issued');
  return project;
}

/** Packing builds afresh, which must not happen under the other tests. */
function copyOfCheckout(folder) {
  const checkout = join(folder, 'checkout');
  cpSync(ROOT, checkout, {
    recursive: true,
    filter: (path) => !/^(node_modules|dist|release|test-results|\.cache|\.git)$/.test(relative(ROOT, path)),
  });
  return checkout;
}

const openInstalled = (project) =>
  issuePracticeCard(
    join(project, 'node_modules', '.bin', 'cardwright'),
    ['app', '--debugging-port=0'],
    project,
  );

test('npm pack installs elsewhere, window included', async ({ elsewhere }) => {
  const checkout = copyOfCheckout(elsewhere);
  symlinkSync(join(ROOT, 'node_modules'), join(checkout, 'node_modules'));
  const archive = npm(checkout, 'pack', '--pack-destination', elsewhere).trim().split('\n').at(-1);
  await openInstalled(install(elsewhere, join(elsewhere, archive)));
});

test('a git URL installs elsewhere, window included', async ({ elsewhere }) => {
  const checkout = copyOfCheckout(elsewhere);
  const identity = [
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.invalid',
    '-c',
    'commit.gpgsign=false',
  ];
  for (const command of ['init -q', 'add -A', 'commit -qm Copy'])
    execFileSync('git', [...identity, ...command.split(' ')], { cwd: checkout });
  await openInstalled(install(elsewhere, `git+${pathToFileURL(checkout)}`));
});
