import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { '@': import.meta.dirname } },
  test: {
    include: ['tests/**/*.test.ts'],
    globalSetup: 'tests/support/global-setup.ts',
    setupFiles: 'tests/support/file-setup.ts',
    // Not UTC, so that any use of local time shows.
    env: { TZ: 'America/New_York' },
    testTimeout: 90_000,
    hookTimeout: 120_000,
    // Generous, since it only ends a test that has already failed.
    expect: { poll: { timeout: 30_000 } },
    // A worker often waits for Postgres, so two cores keep three busy.
    maxWorkers: 3,
    // As in scripts/cli/main.ts.
    execArgv: ['--wasm-tiering-budget=1000000000'],
    // Files share modules, which are slow to load, but each has a database of its own.
    isolate: false,
  },
});
