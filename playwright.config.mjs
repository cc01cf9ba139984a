import { defineConfig } from '@playwright/test';
import { findBrowser } from './e2e/support/find-browser.mjs';

export default defineConfig({
  testDir: 'e2e',
  forbidOnly: true,
  timeout: 120_000,
  expect: { timeout: 15_000 },
  workers: Number(process.env.E2E_WORKERS ?? 2),
  reporter: 'list',
  use: {
    // No page lives long enough to repay optimizing its code.
    launchOptions: { ...(await findBrowser()), args: ['--js-flags=--no-opt --no-maglev'] },
    actionTimeout: 20_000,
    screenshot: 'only-on-failure',
    reducedMotion: 'reduce',
  },
});
