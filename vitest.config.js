import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: process.env.WRITE_FIXTURES
      ? ['electron/testing/write-fixtures.js']
      : ['{shared,electron,renderer,scripts}/**/*.test.{ts,js}'],
    testTimeout: 120_000,
    maxWorkers: '100%',
  },
});
