import { defineConfig } from 'vitest/config';
import { LATE_WASM_OPTIMIZING } from './lib/cli/v8-flags.mjs';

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
    execArgv: [LATE_WASM_OPTIMIZING],
    // Files share modules, which are slow to load, but each has a database of its own.
    isolate: false,
  },
});
