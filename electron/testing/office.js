import { onTestFinished, vi } from 'vitest';
import { openLiveOffice, openPracticeOffice } from '../office/server/office';
import { serve } from '../office/server/serve';
import { unlockVault } from '../workstation/accounts/sign-in';
import { Log } from '../workstation/support/log';
import { startLine } from './line';
import { ADMINISTRATOR, CLERK, liveWindow, windowOn } from './live';

export const until = (condition) => vi.waitUntil(condition, { timeout: 30_000, interval: 3 });

/** Serves the data folder of `window`, which stays open as head office's own. */
export async function officeOn(window, { practice = false, ...options } = {}) {
  const premises = {
    home: window.home,
    now: () => window.clock.now,
    deskName: () => 'County Hall',
    passphraseCost: 10,
  };
  const log = new Log(window.home, undefined, 'office.log');
  const office = { ...window, log, mode: practice ? 'practice' : 'live' };
  office.start = async (more) => {
    const opened = practice
      ? await openPracticeOffice(premises)
      : await openLiveOffice(
          premises,
          (await unlockVault(premises, ADMINISTRATOR.name, ADMINISTRATOR.passphrase)).vault,
          ADMINISTRATOR.name,
        );
    const serving = await serve(opened, {
      host: '127.0.0.1',
      port: 0,
      release: '0.1.0',
      log,
      ...options,
      ...more,
    });
    Object.assign(office, serving);
  };
  await office.start();
  onTestFinished(() => office.stop());
  return office;
}

export async function liveOffice(scheme, options) {
  const window = await liveWindow(scheme);
  await window.ask('operators.add', { ...CLERK, role: 'clerk' });
  return Object.assign(await officeOn(window, options), {
    scheme: (await window.ask('app.view')).schemes[0].id,
  });
}

/** A window with an empty data folder, joined to head office over a line that the test can cut. */
export async function branchOf(office, name = 'Library', operator = CLERK, host = {}) {
  const line = await startLine(() => office.port);
  onTestFinished(() => line.close());
  const window = await windowOn(undefined, host);
  const { ask } = window;
  await ask('session.enter', office.mode);
  await ask('branch.join', {
    address: `127.0.0.1:${line.port}`,
    invitation: (await office.ask('office.invite', { name })).invitation,
  });
  if (operator && office.mode === 'live') await ask('session.signIn', operator);
  await ask('station.chooseReader', 'Desk reader');
  const lay = async (card) => {
    window.pcsc.lay(card);
    await until(async () => {
      const { kind } = (await ask('station.view')).card;
      return card ? kind !== 'reading' && kind !== 'none' : kind === 'none';
    });
  };
  const lineIs = (state) => until(async () => (await ask('app.view')).branch.line === state);
  return {
    ...window,
    line,
    lay,
    lineIs,
    id: (await office.ask('office.desks')).find((desk) => desk.name === name && desk.state === 'joined').id,
    write: (holder) => window.attempt('desk.issue', { scheme: office.scheme, holder, testCard: true }),
    async reconnect() {
      line.mend();
      await until(async () => (await ask('branch.tryAgain'), (await ask('app.view')).branch.line === 'up'));
    },
  };
}
