import { test as base, expect } from '@playwright/test';
import { removeFolder, scratchFolder } from '@/tests/support/scratch';
import { startPostgres } from '@/tests/support/start-postgres';
import { createDatabaseAt } from './database';
import { startServer } from './server';

export { expect };

/** Fixed, so that no result depends on the day of the run. Clocks run on from here. */
const DEMO_STARTS_AT = '2026-04-18T12:00:00Z';
const OWN_STARTS_AT = '2026-03-31T12:00:00Z';

/** Chromium reports every 4xx answer, which the pages expect and show. */
const EXPECTED_CONSOLE_ERROR = /Failed to load resource: .* status of (4\d\d|502)/;

export const test = base.extend({
  postgres: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from it.
    async ({}, use) => {
      const postgres = await startPostgres();
      await use(postgres);
      await postgres.stop();
    },
    { scope: 'worker' },
  ],

  /**
   * The seeded demo, shared by a worker's tests. Leave its clock, catalog and personas as they
   * are: make sandbox organizations, or take `ownServer`.
   */
  demo: [
    async ({ postgres }, use) => {
      const server = await startServer(
        {
          AUTH_PROVIDER: 'demo',
          HEADROOM_SEED: 'demo',
          DATABASE_URL: await createDatabaseAt(postgres, DEMO_STARTS_AT),
        },
        { longLived: true },
      );
      await use(server);
      await server.stop();
    },
    { scope: 'worker', timeout: 300_000 },
  ],

  // eslint-disable-next-line no-empty-pattern -- As above.
  folder: async ({}, use) => {
    const folder = scratchFolder();
    await use(folder);
    removeFolder(folder);
  },

  /** Starts servers for this test alone. Each gets a new database, unless `env` names one. */
  ownServer: ({ postgres }, use) => lendServers(use, (env?) => startOwnServer(postgres, env)),

  /** Starts servers that keep an embedded database in `folder`, which takes a second longer. */
  serverInFolder: ({ folder }, use) => lendServers(use, (env?) => startServer(env, { folder })),

  /**
   * Any error in the browser's console fails the test. Asking for the servers makes them outlast
   * this check, which a request cut off by their stop would fail.
   */
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Named only for their order.
  page: async ({ page, ownServer, serverInFolder }, use) => {
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => {
      const unexpected = message.type() === 'error' && !EXPECTED_CONSOLE_ERROR.test(message.text());
      if (unexpected) errors.push(message.text());
    });
    await use(page);
    expect(errors).toEqual([]);
  },
});

export async function startOwnServer(postgres, env?) {
  const DATABASE_URL = env?.DATABASE_URL ?? (await createDatabaseAt(postgres, OWN_STARTS_AT));
  return startServer({ AUTH_PROVIDER: 'demo', ...env, DATABASE_URL });
}

async function lendServers(use, start) {
  const servers = [];
  await use(async (env?) => {
    servers.push(await start(env));
    return servers.at(-1);
  });
  for (const server of servers.reverse()) await server.stop();
}
