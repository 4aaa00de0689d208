import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { ROOT } from './support/cli';
import { test } from './support/window';

test.skip(process.platform !== 'linux', 'a login’s own folder is named by XDG_DATA_HOME');

const ADMINISTRATOR = { Name: 'Ada Admin', Passphrase: 'kettle orchard viaduct' };

test('a login’s desk is shared from the window, and a second login finds it', async ({ window, cli }) => {
  const shared = join(cli.folder, 'shared');
  const login = (name) => ({ XDG_DATA_HOME: join(cli.folder, name), CARDWRIGHT_SHARED_HOME: shared });
  const own = join(cli.folder, 'ada', 'cardwright');
  cpSync(join(ROOT, 'electron/testing/fixtures/desks/c2ca7ed/home'), own, { recursive: true });
  const signIn = async () => {
    await window.fill(ADMINISTRATOR);
    await window.page.keyboard.press('Enter');
    // The stored desk grows older, and in time its date is asked about.
    const [lock, date] = [window.button('Lock'), window.field('That is today’s date')];
    await lock.or(date).waitFor();
    if (await date.isVisible()) await date.check().then(() => window.button('Sign in').click());
    await lock.waitFor();
  };

  window.home = undefined;
  await window.open({ env: login('ada'), resized: false });
  await window.inMain((main) => main.webContents.setZoomFactor(1));
  await window.resize(1366, 768);
  await signIn();
  await window.goTo('Settings');
  await window.look('settings-own-folder');
  await window.button('Share it with every login').click();
  await window.look('settings-share-folder');
  // A relaunched program would be out of the test's reach.
  await window.app.evaluate(({ app }) => void (app.relaunch = () => {}));
  await Promise.all([window.app.waitForEvent('close'), window.button('Move it and restart').click()]);
  await window.open({ env: login('ada'), resized: false });
  await window.at('Sign in');
  expect([existsSync(join(own, 'live')), existsSync(join(shared, 'live'))]).toEqual([false, true]);

  const first = window.app;
  await window.open({ env: login('cal') });
  await first.close();
  await signIn();
  await window.goTo('Cardholders');
  await window.shows('Tess Testcard');
  await window.goTo('Settings');
  await window.shows('Every login on this computer uses this folder');
  await window.look('settings-shared-folder');
});
