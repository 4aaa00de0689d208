import { expect } from '@playwright/test';
import { TESS } from './support/cli';
import { test } from './support/window';

/** Stands where the system's printers do, and keeps what each job asked for and what the page showed it. */
async function openWithPrinters(window) {
  await window.open();
  await window.inMain(({ webContents }) => {
    globalThis.printers = ['Cards', 'Letters'];
    globalThis.jobs = [];
    webContents.getPrintersAsync = async () => globalThis.printers.map((name) => ({ name, displayName: '' }));
    webContents.print = async (options, done) => {
      const text = await webContents.executeJavaScript(`document.getElementById('print').textContent`);
      globalThis.jobs.push({ ...options, text });
      done(true, '');
    };
  });
}

test('cards and letters go to their printers with no dialog, at their own size', async ({ window }) => {
  const expectJob = (job) =>
    expect.poll(() => window.inMain(() => globalThis.jobs.at(-1))).toMatchObject({ silent: true, ...job });
  await openWithPrinters(window);
  await window.goTo('Settings');
  await window.field('Card printer').selectOption('Cards');
  await window.field('Letter printer').selectOption('Letters');
  await window.button('Print a test card').dblclick();
  await window.shows('Sent to Cards');
  await expectJob({ deviceName: 'Cards', pageSize: { width: 85_600, height: 53_980 }, landscape: false });
  await window.field('Turn cards a quarter turn').click();
  await expect(window.field('Turn cards a quarter turn')).toBeChecked();
  await window.look('settings-printers');
  expect(await window.inMain(() => globalThis.jobs.length)).toBe(1);
  await window.close();

  await openWithPrinters(window);
  await window.issue(TESS);
  await window.goTo('Cardholders');
  await window.button('Tess Testcard').click();
  const text = expect.stringContaining('Tess Testcard');
  await window.menu('Print', 'Print the card');
  await expectJob({
    deviceName: 'Cards',
    pageSize: { width: 53_980, height: 85_600 },
    landscape: true,
    text,
  });
  await window.page.waitForTimeout(600);
  await window.menu('Print', 'Print the letter');
  await expectJob({ deviceName: 'Letters', pageSize: 'A4', text });

  await window.inMain(() => globalThis.printers.pop());
  await window.page.waitForTimeout(600);
  await window.menu('Print', 'Print the letter');
  await window.shows('“Letters” is not on this computer now');
  await window.goTo('Settings');
  await window.shows('This printer is not on this computer now');
  await window.field('Letter printer').scrollIntoViewIfNeeded();
  await window.look('settings-printer-gone');
});
