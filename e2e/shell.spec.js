import { expect } from '@playwright/test';
import { test } from './support/window';

test('every screen is accessible when empty', async ({ window }) => {
  await window.open();
  for (const screen of ['Cardholders', 'Inspect', 'Scheme', 'Batch', 'Learn', 'Settings']) {
    await window.goTo(screen);
    await window.look(`empty-${screen.toLowerCase()}`);
  }
});

test('the tray and the theme are kept', async ({ window }) => {
  await window.open();
  await window.button('Add a practice card').click();
  await window.field('Chip').selectOption('ev2-8k');
  await window.look('tray-add');
  await window.button('Add to the tray').click();
  await window.lay('D40');
  await window.button('Throw away the card on the reader').click();
  await window.button('Throw it away').click();
  await window.goTo('Settings');
  await window.field('Appearance').selectOption('dark');
  await expect(window.field('Appearance')).toHaveValue('dark');
  await window.close();

  const page = await window.open();
  await expect(page.locator('.tray-card span')).toHaveText([
    'EV1 4K',
    'EV1 4K',
    'EV1 2K',
    'EV1 4K + ITSO',
    'EV2 8K',
  ]);
  expect(await window.app.evaluate(({ nativeTheme }) => nativeTheme.themeSource)).toBe('dark');
});

test('the page has the bridge and nothing more', async ({ window }) => {
  const page = await window.open();
  expect(
    await page.evaluate(() => [typeof require, typeof process, Object.keys(globalThis.cardwright)]),
  ).toEqual(['undefined', 'undefined', ['call', 'on']]);
  for (const request of [
    ['constructor'],
    ['tray.lay', 7],
    ['tray.lay', '../../settings'],
    ['desk.finish', {}],
  ]) {
    expect(await page.evaluate((args) => globalThis.cardwright.call(...args), request)).toMatchObject({
      ok: false,
      failure: { code: 'bad-input' },
    });
  }
  expect(await page.evaluate(() => globalThis.open('app://cardwright/index.html'))).toBeNull();
  expect(
    await page.evaluate(() =>
      fetch('main.js').then(
        () => 'fetched',
        () => 'refused',
      ),
    ),
  ).toBe('refused');
  await expect.poll(() => window.errors.join()).toContain('Content Security Policy');
  window.errors = [];
});
