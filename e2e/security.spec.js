import { expect } from '@playwright/test';
import { test } from './support/window';

// The items of Electron's checklist that can be tested: see docs/security.md.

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

test('the page is sandboxed and isolated, with nothing risky turned on', async ({ window }) => {
  await window.open();
  expect(
    await window.app.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
    ),
  ).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    webSecurity: true,
    allowRunningInsecureContent: false,
    experimentalFeatures: false,
    webviewTag: false,
    enableBlinkFeatures: '',
  });
});

test('the page cannot leave, run a script that it is handed, or have any device but the camera', async ({
  window,
}) => {
  const page = await window.open();
  const tried = await page.evaluate(async () => {
    const { document, navigator, Notification } = globalThis;
    document.body.append(Object.assign(document.createElement('script'), { text: 'globalThis.ran = true' }));
    const microphone = await navigator.mediaDevices.getUserMedia({ audio: true }).catch(({ name }) => name);
    return [globalThis.ran, microphone, await Notification.requestPermission()];
  });
  expect(tried).toEqual([undefined, 'NotAllowedError', 'denied']);
  const stopped = await window.app.evaluate(
    ({ BrowserWindow }) =>
      new Promise((resolve) => {
        const { webContents } = BrowserWindow.getAllWindows()[0];
        webContents.once('will-navigate', (event) => resolve(event.defaultPrevented));
        webContents.executeJavaScript('location.href = "app://cardwright/main.css"');
      }),
  );
  expect(stopped).toBe(true);
  window.errors = [];
});

test('only the built page is served, and only its own window is answered', async ({ window }) => {
  await window.open();
  const statuses = await window.app.evaluate(({ net }) =>
    Promise.all(
      ['index.html', '..%2Fmain.cjs', 'missing.js'].map(
        async (path) => (await net.fetch(`app://cardwright/${path}`)).status,
      ),
    ),
  );
  expect(statuses).toEqual([200, 404, 404]);
  const answer = await window.app.evaluate(async ({ app, BrowserWindow }) => {
    const other = new BrowserWindow({
      show: false,
      webPreferences: { preload: `${app.getAppPath()}/dist/preload.cjs` },
    });
    await other.loadURL('app://cardwright/main.css');
    return other.webContents.executeJavaScript('cardwright.call("app.view")').finally(() => other.destroy());
  });
  expect(answer).toMatchObject({ ok: false, failure: { message: expect.stringContaining('own window') } });
});
