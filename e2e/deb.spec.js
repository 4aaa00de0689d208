import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { build } from 'electron-builder';
import { addCommandLine } from '../scripts/packaging/command-line.js';
import { buildDeb } from '../scripts/packaging/deb.js';
import { packaging, test, withPage } from './support/packaging';
import { VIRTUAL_READER } from './support/pcscd';

test.skip(!existsSync('/etc/debian_version') || process.arch !== 'x64', 'builds a deb for x64');
test.setTimeout(300_000);

test('the deb, which has no pcsclite, issues, changes and inspects a card through pcscd', async ({
  elsewhere,
  pcscd,
  cli,
}) => {
  const [unpacked, deb, root] = ['linux-unpacked', 'trial.deb', 'root'].map((name) => join(elsewhere, name));
  await build(packaging(elsewhere, { trialBuild: true }));
  addCommandLine(unpacked, 'linux', { path: process.execPath, version: process.versions.node });
  buildDeb(unpacked, deb, { version: '0.1.0', compression: 'none' });
  expect(readdirSync(unpacked, { recursive: true }).join()).not.toMatch(/pcsclite|pkcs11js/);

  // apt says that its dependencies can be met, and dpkg installs it under a root of its own, as on Ubuntu 24.04.
  execFileSync('apt-get', ['install', '--simulate', deb], { stdio: 'pipe' });
  for (const folder of ['var/lib/dpkg', 'etc/apparmor.d/abi'])
    mkdirSync(join(root, folder), { recursive: true });
  writeFileSync(join(root, 'etc/apparmor.d/abi/4.0'), '');
  const dpkg = (...args) =>
    execFileSync(
      'dpkg',
      [`--root=${root}`, '--log=/dev/null', '--force-depends,script-chrootless,not-root,bad-path', ...args],
      { stdio: 'pipe' },
    );
  dpkg('--install', deb);
  const [command, profile] = [join(root, 'usr/bin/cardwright'), join(root, 'etc/apparmor.d/cardwright')];
  expect(existsSync(profile)).toBe(true);

  await pcscd.lay(await cli.card('card.json'));
  await withPage(command, ['app', '--debugging-port=0'], elsewhere, async (page) => {
    const press = async (...names) => {
      for (const name of names) await page.getByRole('button', { name, exact: true }).click();
    };
    const heading = page.getByRole('heading', { level: 1 });
    await press('Settings');
    await page.getByLabel(VIRTUAL_READER).click();
    await press('Desk', 'Fill in a made-up person', 'Continue', 'Skip the photo');
    await page.getByLabel('This is a test card').check();
    await press('Write this card');
    await expect(heading).toHaveText('Print the card and letter', { timeout: 60_000 });

    await press('Cardholders');
    await page.getByRole('row').last().getByRole('button').click();
    await press('Edit details');
    await page.getByLabel('Surname').fill('Newname');
    await press('Continue');
    await page.getByLabel('This is a test card').check();
    await press('Save and update the card');
    await expect(heading).toHaveText('Card updated', { timeout: 60_000 });
    await press('Inspect', 'Read the card');
    await expect(page.getByRole('main')).toContainText('Newname');
  });

  const { driver, readers } = JSON.parse(execFileSync(command, ['readers', '--json']));
  expect([driver, readers[0].name]).toEqual(['koffi', VIRTUAL_READER]);
  const asNode = spawnSync(join(root, 'opt/cardwright/cardwright'), ['-e', 'console.log("ran as Node")'], {
    env: { ELECTRON_RUN_AS_NODE: '1', HOME: elsewhere },
    timeout: 10_000,
    killSignal: 'SIGKILL',
  });
  expect(String(asNode.stdout)).not.toContain('ran as Node');

  dpkg('--remove', 'cardwright');
  expect([join(root, 'opt'), command, profile].filter(existsSync)).toEqual([]);
});
