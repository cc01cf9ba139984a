import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { '@': import.meta.dirname } },
  test: {
    include: ['tests/**/*.test.ts'],
    globalSetup: 'tests/support/global-setup.ts',
    // Not UTC, so that any use of local time shows.
    env: { TZ: 'America/New_York' },
    testTimeout: 90_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // Files share modules, which are slow to load, but each has a database of its own.
    isolate: false,
  },
});
