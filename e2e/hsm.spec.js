import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { hasSoftHsm, softHsm, TOKEN } from '../electron/testing/softhsm';
import { ROOT, TESS } from './support/cli';
import { test } from './support/window';

const [ADA, SEALED] = ['kettle orchard viaduct', 'thimble harbour juniper'];

test.skip(!hasSoftHsm, 'needs softhsm2 and pkcs11js');

test('an old desk’s keys go into a token, from the window and the command line', async ({ window, cli }) => {
  cpSync(join(ROOT, 'electron/testing/fixtures/desks/c2ca7ed/home'), cli.home, { recursive: true });
  const hsm = softHsm(join(cli.folder, 'hsm'));
  const asAda = (args, ...secrets) =>
    cli.run(...args, '--operator', 'Ada Admin', '--date-is-right', '--json', {
      input: [ADA, ...secrets].join('\n'),
      env: { ...process.env, ...hsm.env },
    });
  expect(await asAda(['keys', 'export', 'keys.json'], SEALED)).toMatchObject({ code: 0 });

  const page = await window.open({ resized: false, env: hsm.env });
  await window.inMain((main) => main.webContents.setZoomFactor(1));
  await window.resize(1366, 768);
  const dialog = page.getByRole('dialog');
  await window.fill({ Name: 'Ada Admin', Passphrase: ADA });
  await page.keyboard.press('Enter');
  await window.at('Issue a card');
  await window.goTo('Settings');
  await window.tab('Keys');
  await window.button('Connect a token').click();
  await window.fill({ 'PKCS#11 module': TOKEN.module, 'Token label': TOKEN.label, 'User PIN': 'a slip' });
  await window.button('Connect', dialog).click();
  await window.shows('refused that PIN');
  await expect(window.field('User PIN')).toHaveValue('');
  await window.look('token-connect');
  await window.fill({ 'User PIN': TOKEN.pin });
  await window.button('Connect', dialog).click();

  await window.button('Move a version into a token').click();
  await window.field('Version').selectOption('1');
  await window.look('token-move');
  await window.button('Move the keys').click();
  await window.shows('In the token “County HSM”');
  await window.button('New key version').click();
  await window.field('Keep the new keys in').selectOption(TOKEN.label);
  await window.button('Generate the rest').click();
  await window.shows('The token will generate it');
  await window.look('token-new-version');
  await window.button(/Store as version/).click();
  await window.shows('does not hold the keys in the token');
  await window.button('Cancel').click();

  hsm.unplug();
  await window.button('Check again').click();
  await window.shows('cannot be found');
  await window.look('token-away');
  hsm.plugIn();
  await window.button('Give the PIN again').click();
  await window.fill({ 'User PIN': TOKEN.pin });
  await page.keyboard.press('Enter');
  await expect(page.getByText('Cannot be used now')).toHaveCount(0);
  await window.close();

  const { versions } = (await asAda(['keys', 'new'])).json;
  expect(versions[0].inToken.card).toBe(TOKEN.label);
  const reader = `tcp:${await cli.serve(await cli.card('card.json'))}`;
  const issue = [
    'issue',
    '--scheme',
    'exampleshire-card',
    '--holder',
    cli.file('tess.json', { ...TESS, pin: '4821' }),
    '--reader',
    reader,
  ];
  expect(await asAda(issue)).toMatchObject({ code: 0, json: { outcome: 'issued' } });
  expect(await asAda(['keys', 'token', TOKEN.label], 'a slip')).toMatchObject({
    code: 1,
    json: { error: { code: 'token-pin' } },
  });
  const recovered = await asAda(['keys', 'import', 'keys.json', '--lost-token', TOKEN.label], SEALED);
  expect(recovered.json.versions.at(-1).inToken).toBeUndefined();
});
