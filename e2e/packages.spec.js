import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { JsonStrictValidator } from '@cyclonedx/cyclonedx-library/Validation';
import { expect } from '@playwright/test';
import { build } from 'electron-builder';
import { installedBillOfMaterials } from '../scripts/bill-of-materials.js';
import { ROOT } from './support/cli';
import { packaging, SANDBOX, test, withPage } from './support/packaging';
import { refusalOf } from './support/refusal';

test.skip(process.platform !== 'linux', 'builds for Linux');
test.setTimeout(300_000);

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

test('no package is built without a way to reach readers', async ({ elsewhere }) => {
  const options = packaging(elsewhere, { trialBuild: true });
  const config = { ...options.config, files: ['!node_modules/@koromix/**'] };
  await expect(build({ ...options, config })).rejects.toThrow('no PC/SC driver');
});

test('the bill of materials is CycloneDX, and names what is bundled and what is beside it', async () => {
  const text = readFileSync(join(ROOT, 'dist', 'bom.cdx.json'), 'utf8');
  for (const bom of [text, installedBillOfMaterials('22.24.0')])
    expect(await new JsonStrictValidator('1.6').validate(bom)).toBeNull();
  const names = JSON.parse(text).components.map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(['electron', 'koffi', 'react', 'pg', '@noble/ciphers']));
  expect(names).not.toContain('vitest');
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
  withPage(
    join(project, 'node_modules', '.bin', 'cardwright'),
    ['app', '--debugging-port=0'],
    project,
    async (page) => {
      for (const name of [
        'Fill in a made-up person',
        'Continue',
        'Skip the photo',
        'Place a blank from the tray',
        'Write this card',
      ])
        await page.getByRole('button', { name, exact: true }).click();
      await expect(page.getByRole('heading', { level: 1 })).toHaveText('Print the card and letter');
    },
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
