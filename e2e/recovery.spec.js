import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { ROOT } from './support/cli';
import { test } from './support/window';

const STORED = join(ROOT, 'electron/testing/fixtures/desks/c2ca7ed');
const [ADA, SEALED] = ['kettle orchard viaduct', 'thimble harbour juniper'];
const asAda = (cli, ...args) =>
  cli.run(...args, '--operator', 'Ada Admin', '--date-is-right', '--json', { input: `${ADA}\n${SEALED}\n` });

test('a script backs up, verifies, is told of damage, and restores', async ({ cli }) => {
  cpSync(join(STORED, 'home'), cli.home, { recursive: true });
  expect(await asAda(cli, 'backup', 'desk.backup')).toMatchObject({ code: 0 });
  expect(await asAda(cli, 'audit', 'verify')).toMatchObject({ code: 0, json: { sound: true } });
  const restore = (...args) => cli.run('restore', 'desk.backup', ...args, { input: `${SEALED}\n` });
  expect(await restore('--yes')).toMatchObject({ code: 1, stderr: expect.stringContaining('not damaged') });

  const [path, good] = [join(cli.home, 'live', 'register.db'), readFileSync(join(cli.folder, 'desk.backup'))];
  writeFileSync(
    path,
    readFileSync(path).map((byte, at) => (at > 20_000 && at % 4096 === 4000 ? byte ^ 1 : byte)),
  );
  expect(await asAda(cli, 'backup', 'desk.backup')).toMatchObject({
    code: 1,
    json: { error: { code: 'damaged' } },
  });
  expect(readFileSync(join(cli.folder, 'desk.backup')).equals(good)).toBe(true);

  expect(await restore()).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('--last-number is needed'),
  });
  expect(await restore('--yes', '--last-number', '6337 1000 0000 0009')).toMatchObject({ code: 0 });
  expect(await asAda(cli, 'audit', 'verify')).toMatchObject({ code: 0 });
  expect(existsSync(join(cli.home, 'restoring'))).toBe(false);
});

test('a damaged desk is restored from the sign-in screen, and someone waiting is erased', async ({
  window,
  cli,
}) => {
  cpSync(join(STORED, 'home'), cli.home, { recursive: true });
  writeFileSync(join(cli.home, 'live', 'register.db'), '');
  const page = await window.open({ resized: false });
  await window.inMain((main) => main.webContents.setZoomFactor(1));
  await window.resize(1366, 768);
  const signIn = async () => {
    await window.fill({ Name: 'Ada Admin', Passphrase: ADA });
    await page.keyboard.press('Enter');
  };
  await signIn();
  await window.shows('is missing or empty');
  await window.look('sign-in-damaged');

  await window.app.evaluate(
    ({ dialog }, path) => (dialog.showOpenDialog = async () => ({ filePaths: [path] })),
    join(STORED, 'desk.backup'),
  );
  await window.button('Restore a damaged desk').click();
  await window.fill({ 'The backup’s passphrase': ADA });
  await window.button('Choose the file').click();
  await window.shows('The backup was made on 15 January 2026');
  await window.field('I have read this').check();
  await window.button('Restore it').click();
  await window.shows('Give the last card number');
  await window.look('restore-last-number');
  await window.fill({ 'Last card number issued under Exampleshire card': '6337 1000 0000 0020' });
  await window.button('Restore it').click();
  await window.shows('The backup is restored');
  await signIn();
  await window.shows('This desk was last backed up on 15 January 2026');

  await window.goTo('Cardholders');
  await window.fill({ Search: 'pupil' });
  await window.shows('Waiting for a card in a batch');
  const working = (payload) =>
    window.app.evaluate(
      ({ BrowserWindow }, news) =>
        BrowserWindow.getAllWindows()[0].webContents.send('cardwright:event', 'working', news),
      payload,
    );
  await working({ what: 'Making today’s backup', fraction: 0.4 });
  await expect(window.button('Stop')).toBeVisible();
  await window.look('people-waiting');
  await working(undefined);
  await window.button('Erase Quin Pupil').click();
  await window.field('I understand that this cannot be undone').check();
  await window.look('erase-waiting');
  await window.button('Erase the record').click();
  await expect(window.button('Erase Quin Pupil')).toBeHidden();
  await expect(window.button('Erase Ros Pupil')).toBeVisible();
});

test('a clock that is far from the log is asked about', async ({ window, cli }) => {
  cpSync(join(STORED, 'home'), cli.home, { recursive: true });
  const tenYearsOn = cli.file(
    'clock.cjs',
    `globalThis.Date = class extends Date {
    constructor(...given) { super(...(given.length ? given : [Date.now() + 3653 * 864e5])); } };`,
  );
  const wrongClock = (...args) =>
    cli.run('keys', '--operator', 'Ada Admin', ...args, {
      input: ADA,
      env: { ...process.env, NODE_OPTIONS: `--require ${JSON.stringify(tenYearsOn)}` },
    });
  expect(await wrongClock()).toMatchObject({ code: 1, stderr: expect.stringContaining('--date-is-right') });
  expect(await wrongClock('--date-is-right')).toMatchObject({ code: 0 });

  const page = await window.open({ resized: false });
  await window.fill({ Name: 'Ada Admin', Passphrase: ADA });
  await page.keyboard.press('Enter');
  await window.field('That is today’s date').check();
  await window.look('sign-in-clock');
  await window.button('Sign in', page.getByRole('main')).click();
  await window.at('Issue a card');
});
