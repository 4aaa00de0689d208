import { defineConfig } from '@playwright/test';

export default defineConfig({
  testMatch: '*.wine.js',
  outputDir: '../../test-results/windows',
  workers: 1,
  timeout: 900_000,
  forbidOnly: Boolean(process.env.CI),
  retries: process.env.CI ? 1 : 0,
  reporter: 'list',
});
