import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { strFromU8, unzipSync } from 'fflate';
import { findRuntime } from '../electron/cli/runtime';
import { ROOT, TESS } from './support/cli';
import { refusalOf } from './support/refusal';
import { test } from './support/window';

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

const menuItem = (window, id) =>
  window.app.evaluate(({ Menu }, name) => Menu.getApplicationMenu().getMenuItemById(name).click(), id);

test('there is one window, and it comes back as it was left', async ({ window, cli }) => {
  await window.open();
  const { executable, args, env } = findRuntime(ROOT, () => {});
  expect(spawnSync(executable, [...args, `--home=${cli.home}`], { env, timeout: 60_000 }).status).toBe(0);
  await window.inMain(
    (main) => (
      main.setBounds({ x: 40, y: 30, width: 1100, height: 700 }),
      main.webContents.setZoomFactor(1.25)
    ),
  );
  const state = () => window.inMain((main) => [main.getSize(), main.webContents.getZoomFactor()]);
  await expect.poll(state).toEqual([[1100, 700], 1.25]);
  await window.close();
  await window.open({ resized: false });
  await expect.poll(state).toEqual([[1100, 700], 1.25]);
});

test('the window stands where an earlier release left it', async ({ window, cli }) => {
  cpSync(join(ROOT, 'electron/testing/fixtures/desks/c2ca7ed/home'), cli.home, { recursive: true });
  await window.open({ resized: false });
  await expect
    .poll(() => window.inMain((main) => [main.getSize(), main.webContents.getZoomFactor()]))
    .toEqual([[1100, 700], 1.25]);
});

test('a damaged practice register is set aside, and the window opens', async ({ window, cli }) => {
  const folder = join(cli.home, 'practice');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'register.db'), 'scrambled '.repeat(1000));
  await window.open();
  await window.shows('The practice register was damaged');
  await window.look('practice-renewed');
  await window.issue(TESS);
  const kept = readdirSync(folder).find((name) => name.includes('damaged'));
  expect(readFileSync(join(folder, kept), 'utf8')).toBe('scrambled '.repeat(1000));
});

test('a window that cannot start says why', async ({ cli }) => {
  mkdirSync(join(cli.home, 'practice', 'register.db'), { recursive: true });
  const { executable, args, env } = findRuntime(ROOT, () => {});
  expect(await refusalOf(executable, [...args, `--home=${cli.home}`], env)).toContain(
    'Cannot open the register',
  );
});

test('a right click in a field offers to paste', async ({ window }) => {
  await window.open();
  await window.app.evaluate(({ Menu, clipboard }) => {
    clipboard.writeText('Pasted');
    Menu.prototype.popup = function ({ window }) {
      this.items
        .find(({ role, enabled }) => role === 'paste' && enabled)
        .click({}, window, window.webContents);
    };
  });
  await window.field('Surname').click({ button: 'right' });
  await expect(window.field('Surname')).toHaveValue('Pasted');
});

test('closing in mid-write asks first', async ({ window }) => {
  await window.open();
  await window.app.evaluate(({ dialog }) => {
    dialog.showMessageBox = async (_, { message }) => ((globalThis.asked = message), { response: 0 });
  });
  for (const name of [
    'Fill in a made-up person',
    'Continue',
    'Skip the photo',
    'Place a blank from the tray',
    'Write this card',
  ])
    await window.button(name).click();
  await expect(window.page.locator('.stages [aria-current]')).toHaveText('Cardholder details');
  await window.inMain((main) => main.close());
  await window.written();
  expect(await window.app.evaluate(() => globalThis.asked)).toContain('busy with a card');
});

test('a crashed page comes back, with what was typed', async ({ window, cli }) => {
  await window.open();
  await window.fill({ Surname: 'Halftyped' });
  await expect
    .poll(() =>
      window.page.evaluate(() =>
        globalThis.cardwright.call('desk.keptDraft').then(({ value }) => value?.values.surname),
      ),
    )
    .toBe('Halftyped');
  await window.inMain((main) => process.kill(main.webContents.getOSProcessId(), 'SIGKILL'));
  // Playwright does not follow a page through a crash, so main is asked what it shows.
  const shown = (main) =>
    Promise.race([
      main.webContents
        .executeJavaScript(
          '[document.querySelector("#field-surname")?.value, document.body.innerText].join()',
        )
        .catch(String),
      new Promise((resolve) => setTimeout(resolve, 1000, '')),
    ]);
  await expect.poll(() => window.inMain(shown)).toMatch(/^Halftyped,.*has been restarted/s);
  expect(readFileSync(join(cli.home, 'logs', 'cardwright.log'), 'utf8')).toContain('The window stopped');
});

test('the reader is checked, a blank is tested, and support gets a bundle', async ({ window, cli }) => {
  await window.open();
  await window.issue(TESS);
  await menuItem(window, 'glossary');
  await window.at('Learn');
  await menuItem(window, 'reader-check');
  await window.button('Check the reader').click();
  await window.shows('identified a DESFire');
  await window.field('A blank test card is on the reader').check();
  await window.button('Run the self-test').click();
  await window.shows('takes only a blank');
  await window.lay('Blank');
  await expect(window.status('Card')).toContainText('Blank card');
  await window.field('A blank test card is on the reader').check();
  await window.button('Run the self-test').click();
  await window.shows('The card and the simulator agree');
  await window.look('settings-support');
  const report = await window.saving(join(cli.folder, 'test.txt'), () =>
    window.button('Save the report and trace').click(),
  );
  expect(String(report)).toMatch(/Format again: done; 4864 bytes free.*CreateApplication/s);
  const bundle = unzipSync(
    await window.saving(join(cli.folder, 'support.zip'), () => menuItem(window, 'support-bundle')),
  );
  expect(strFromU8(bundle['about.txt'])).toMatch(/on Electron \d+\./);
  expect(strFromU8(bundle['cardwright.log'])).toContain('help.selfTest unsuitable-card');
  expect(
    Object.values(bundle)
      .map((file) => strFromU8(file))
      .join(),
  ).not.toMatch(/Tess|Testcard|ZZ1/);
});
