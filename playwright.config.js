import { defineConfig } from '@playwright/test';

const USING_PCSCD = /(branch|classic|live|pcsc.*)\.spec\.js/;
const TOURS = /(learn|accessibility|hsm|paper|shared-card)\.spec\.js/;
const PACKAGING = /(packages|deb)\.spec\.js/;

export default defineConfig({
  testDir: 'e2e',
  globalSetup: './e2e/support/global-setup.js',
  workers: 2,
  projects: [
    // There is one pcscd, and one virtual reader.
    { name: 'pcscd', testMatch: USING_PCSCD, grepInvert: /koffi/, workers: 1 },
    { name: 'others', testMatch: '*.spec.js', testIgnore: [USING_PCSCD, TOURS, PACKAGING] },
    // These two are run after the first two, never beside them.
    { name: 'second-driver', testMatch: USING_PCSCD, grep: /koffi/, workers: 1 },
    { name: 'tours', testMatch: TOURS },
    // Run apart from the rest, since the deb's test uses pcscd too.
    { name: 'packages', testMatch: PACKAGING },
  ],
  timeout: 240_000,
  expect: { timeout: 20_000 },
  forbidOnly: Boolean(process.env.CI),
  // A window on a busy machine can miss a beat. A test that needed its second try is listed as flaky.
  retries: process.env.CI ? 1 : 0,
  reporter: 'list',
});
