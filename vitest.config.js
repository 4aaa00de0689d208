import { defineConfig } from 'vitest/config';

const { CI, WRITE_FIXTURES, NO_SWEEPS } = process.env;
/** They replace a module, the time zone or a token's library, which other files must not meet. */
const APART = [
  'electron/register/register.test.js',
  'electron/workstation/data/move-home.test.js',
  'electron/workstation/keys/tokens.test.js',
  'renderer/printing/Letter.test.js',
];

export default defineConfig({
  test: {
    // Removing a card at every exchange is slow, and the same on any system, so CI does it once.
    testNamePattern: NO_SWEEPS ? /^(?!.*at any exchange)/ : undefined,
    testTimeout: 120_000,
    // Many start servers and processes, which a busy machine can refuse.
    retry: CI ? 1 : 0,
    maxWorkers: '100%',
    restoreMocks: true,
    projects: WRITE_FIXTURES
      ? [{ extends: true, test: { include: ['electron/testing/write-fixtures.js'] } }]
      : [
          {
            extends: true,
            // Loading every module afresh for each file would take longer than the tests do.
            test: {
              name: 'together',
              isolate: false,
              include: ['{shared,electron,renderer,scripts}/**/*.test.{ts,js}'],
              exclude: APART,
            },
          },
          { extends: true, test: { name: 'apart', include: APART } },
        ],
  },
});
