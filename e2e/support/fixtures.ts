import { test as base, expect } from '@playwright/test';
import { DEMO_COOKIE } from '@/lib/infra/sessions/demo';
import { startServer } from './server';

export { expect };

/** Chromium reports every 4xx answer, which the pages expect and show. */
const EXPECTED_CONSOLE_ERROR = /Failed to load resource: .* status of (4\d\d|502)/;

export const test = base.extend({
  /**
   * The seeded demo, shared by a worker's tests. Leave its clock, catalog and personas as they
   * are: make sandbox organizations, or take `ownServer`.
   */
  demo: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from it.
    async ({}, use) => {
      const server = await startServer({ HEADROOM_SEED: 'demo' });
      await use(server);
      await server.stop();
    },
    { scope: 'worker', timeout: 300_000 },
  ],

  /** Starts servers that belong to this test alone, and stops them after it. */
  // eslint-disable-next-line no-empty-pattern -- As above.
  ownServer: async ({}, use) => {
    const servers = [];
    await use(async (env?, options?) => {
      servers.push(await startServer(env, options));
      return servers.at(-1);
    });
    for (const server of servers.reverse()) await server.stop();
  },

  /** Any error in the browser's console fails the test. */
  page: async ({ page }, use) => {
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

/** Signs the browser in with a session token from the sandbox routes. */
export function signIn(page, server, token) {
  return page.context().addCookies([{ name: DEMO_COOKIE, value: token, url: server.url }]);
}
