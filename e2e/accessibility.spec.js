import { expect } from '@playwright/test';
import { TESS } from './support/cli';
import { test } from './support/window';

const SCREENS = ['Cardholders', 'Inspect', 'Scheme', 'Batch', 'Learn', 'Settings', 'Desk'];

test('every screen is accessible, empty and full, at both sizes', async ({ window, cli }) => {
  const tour = async (state) => {
    for (const size of [
      [1920, 1080],
      [1366, 768],
    ]) {
      await window.resize(...size);
      for (const screen of SCREENS) {
        await window.goTo(screen);
        await window.look(`${state}-${size[0]}-${screen.toLowerCase()}`);
      }
    }
  };
  await window.open();
  await tour('empty');
  await window.issue(TESS);
  await window.button('Next cardholder').click();
  await window.button('Fill in a made-up person').click();
  await window.goTo('Inspect');
  await window.button('Read the card').click();
  await window.shows('No faults found');
  await window.goTo('Batch');
  await window.choose(
    'Import a spreadsheet',
    cli.file('year7.csv', 'Forename,Surname,DOB,House,Postcode\nSam,Specimen,3/11/2014,3,ZZ2 4AB'),
  );
  await window.at('year7.csv');
  await tour('full');
});

test('at twice the size on the smallest screen, nothing runs off the side', async ({ window }) => {
  const page = await window.open();
  await window.inMain((main) => main.webContents.setZoomFactor(2));
  await page.waitForFunction(() => globalThis.innerWidth === 683);
  await window.issue(TESS);
  await window.goTo('Inspect');
  await window.button('Read the card').click();
  await window.shows('No faults found');
  const spill = () =>
    page
      .locator('html, main, [role=tabpanel]')
      .evaluateAll((boxes) => Math.max(...boxes.map((box) => box.scrollWidth - box.clientWidth)));
  for (const screen of SCREENS) {
    await window.goTo(screen);
    await page.getByRole('heading', { level: 1 }).waitFor();
    expect.soft(await spill(), screen).toBe(0);
    for (const tab of await page.getByRole('tab').all()) {
      await tab.click();
      expect.soft(await spill(), `${screen}, ${await tab.innerText()}`).toBe(0);
    }
  }
});

test('a contrast theme still shows what is chosen, and the memory bars', async ({ window }) => {
  const page = await window.open();
  await page.emulateMedia({ forcedColors: 'active' });
  await window.goTo('Scheme');
  await expect(page.getByRole('tab', { selected: true })).toHaveCSS('outline-style', 'solid');
  const ink = await page
    .getByRole('heading', { level: 1 })
    .evaluate((h1) => globalThis.getComputedStyle(h1).color);
  await expect(page.locator('.segment').first()).toHaveCSS('background-color', ink);
});
