import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { _electron, expect } from '@playwright/test';
import { findRuntime } from '../../electron/cli/runtime';
import { ROOT, test as base } from './cli';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
const CLOSING_MS = 30_000;

/** The real window, driven as a user would drive it. */
class Window {
  errors = [];

  constructor(home) {
    this.home = home;
  }

  async open({ resized = true, env: more } = {}) {
    const { executable, args, env } = findRuntime(ROOT, () => {});
    this.app = await _electron.launch({
      executablePath: executable,
      args: [
        ...args,
        ...(this.home ? [`--home=${this.home}`] : []),
        '--use-fake-device-for-media-stream',
        '--disable-gpu',
      ],
      env: { ...env, ...more },
      colorScheme: null,
    });
    this.process = this.app.process();
    this.page = await this.app.firstWindow();
    this.page.setDefaultTimeout(40_000);
    this.page.on('pageerror', (error) => this.errors.push(error.message));
    this.page.on('console', (message) => message.type() === 'error' && this.errors.push(message.text()));
    await this.page.getByRole('heading', { level: 1 }).waitFor();
    if (resized) await this.resize(1366, 768);
    return this.page;
  }

  /** One that will not close fails its own test. Left running, it would hold up the worker and fail the whole run. */
  async close() {
    const { app } = this;
    if (!app) return;
    this.app = undefined;
    const { pid, stdio } = this.process;
    let isStuck = false;
    const timer = setTimeout(() => {
      isStuck = true;
      // Playwright waits for these too, which a stray child can hold open.
      for (const stream of stdio) stream?.destroy();
      try {
        process.kill(process.platform === 'win32' ? pid : -pid, 'SIGKILL');
      } catch {
        // It has gone already.
      }
    }, CLOSING_MS);
    await app.close().finally(() => clearTimeout(timer));
    expect(isStuck, 'the window had to be killed').toBe(false);
  }

  async resize(width, height) {
    await this.app.evaluate(
      ({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setContentSize(...size),
      [width, height],
    );
    await this.page.waitForFunction((wanted) => globalThis.innerWidth === wanted, width);
  }

  /** Runs `work` in the main process, on the BrowserWindow. */
  inMain(work) {
    return this.app.evaluate(
      ({ BrowserWindow }, source) => globalThis.eval(source)(BrowserWindow.getAllWindows()[0]),
      `(${work})`,
    );
  }

  button(name, within = this.page) {
    return within.getByRole('button', { name, exact: typeof name === 'string' });
  }

  field(label, within = this.page) {
    return within.getByLabel(label, { exact: true });
  }

  async at(title) {
    await expect(this.page.getByRole('heading', { level: 1 })).toHaveText(title);
  }

  async shows(text) {
    await expect(this.page.getByText(text).first()).toBeVisible();
  }

  goTo(screen) {
    return this.button(screen, this.page.getByRole('navigation', { name: 'Screens' })).click();
  }

  status(name) {
    return this.page.getByRole('status', { name, exact: true });
  }

  lay(name) {
    return this.page
      .getByRole('region', { name: 'Practice tray' })
      .getByRole('button', { name })
      .first()
      .click();
  }

  /** The choice is main's to keep, and shows only when it has answered. */
  async useScheme(id) {
    await this.field('Scheme').selectOption(id);
    await expect(this.field('Scheme')).toHaveValue(id);
  }

  async fillDate(label, iso) {
    const [year, month, day] = iso.split('-');
    const group = this.page.getByRole('group', { name: label });
    for (const [part, value] of Object.entries({ Day: day, Month: month, Year: year }))
      await group.getByLabel(part).fill(value);
  }

  async fillHolder({ forename, surname, dateOfBirth, houseNumber, postcode, cardNumber, expiry, pin }) {
    const texts = {
      Forename: forename,
      Surname: surname,
      'House name or number': houseNumber,
      Postcode: postcode,
      'Card number (optional)': cardNumber,
      PIN: pin,
      'PIN again': pin,
    };
    for (const [label, value] of Object.entries(texts))
      if (value) await this.field(label).and(this.page.locator('input')).fill(value);
    await this.fillDate('Date of birth', dateOfBirth);
    if (expiry) await this.fillDate('Expiry date (optional)', expiry);
  }

  tab(name) {
    return this.page.getByRole('tab', { name }).first().click();
  }

  async choose(button, path) {
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), this.button(button).click()]);
    await chooser.setFiles(path);
  }

  async menu(name, item) {
    await this.button(name).click();
    await this.page.getByRole('menuitem', { name: item }).click();
  }

  async fill(values) {
    for (const [label, value] of Object.entries(values))
      await this.field(label).and(this.page.locator('input, textarea')).fill(value);
  }

  /** Answers the system's save dialog, which no test can reach, with this path. */
  async saving(path, act) {
    await this.app.evaluate(
      ({ dialog }, filePath) => (dialog.showSaveDialog = async () => ({ canceled: false, filePath })),
      path,
    );
    await act();
    await this.shows(`Saved as ${path}`);
    await this.button('Dismiss').click();
    return readFileSync(path);
  }

  /** From a filled form to the check page. */
  async toCheck() {
    await this.button('Continue').click();
    await this.button('Skip the photo').click();
  }

  /** Waits for a new card to be written, and goes past the printing. */
  async written() {
    await this.at('Print the card and letter');
    await this.button('Continue').click();
    await this.at('Hand over the card');
  }

  /** From an empty form to handing over, on the first blank of the tray. */
  async issue(holder) {
    await this.fillHolder(holder);
    await this.toCheck();
    await this.lay('Blank');
    await this.button('Write this card').click();
    await this.written();
  }

  /** With BOTH_SIZES set, which is too slow for CI, every look is taken at 1920×1080 too. */
  async look(name) {
    await this.lookInBothThemes(name);
    if (!process.env.BOTH_SIZES) return;
    const size = await this.page.evaluate(() => [globalThis.innerWidth, globalThis.innerHeight]);
    await this.resize(1920, 1080);
    await this.lookInBothThemes(`wide-${name}`);
    await this.resize(...size);
  }

  /** Checks the screen with axe, and outside CI leaves pictures of it in test-results/screens. */
  async lookInBothThemes(name) {
    if (!(await this.page.evaluate(() => 'axe' in globalThis))) await this.page.evaluate(AXE);
    for (const colorScheme of ['dark', 'light']) {
      await this.page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
      if (!process.env.CI)
        await this.page.screenshot({
          path: join(ROOT, 'test-results', 'screens', `${name}-${colorScheme}.png`),
        });
      // Only colour differs between the themes.
      const rules =
        colorScheme === 'dark'
          ? { runOnly: ['color-contrast', 'link-in-text-block'] }
          : { rules: { 'target-size': { enabled: true } } };
      const { violations } = await this.page.evaluate(
        async (options) => ({
          violations: (await globalThis.axe.run({ ...options, resultTypes: ['violations'] })).violations,
        }),
        rules,
      );
      expect
        .soft(
          violations.flatMap(({ id, nodes }) =>
            nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
          ),
          `${name}, ${colorScheme}`,
        )
        .toEqual([]);
    }
  }
}

export const test = base.extend({
  window: async ({ cli }, use) => {
    const window = new Window(cli.home);
    await use(window);
    await window.close();
    expect(window.errors).toEqual([]);
  },
});
