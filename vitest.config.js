import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: process.env.WRITE_FIXTURES
      ? ['electron/testing/write-fixtures.js']
      : ['{shared,electron,renderer,scripts}/**/*.test.{ts,js}'],
    // Removing a card at every exchange is slow, and the same on any system, so CI does it once.
    testNamePattern: process.env.NO_SWEEPS ? /^(?!.*at any exchange)/ : undefined,
    testTimeout: 120_000,
    maxWorkers: '100%',
  },
});
