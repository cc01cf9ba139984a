import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest';
import { ROLES } from '@/lib/domain/roles';
import { loadConfig } from '@/lib/infra/config/config';
import { newId } from '@/lib/infra/ids';
import { settleSandbox, waitUntilIdle } from '@/lib/sandbox/settle';
import { stripeSimulator } from '@/lib/sandbox/stripe/simulator';
import { startWorker } from '@/lib/services/operations/worker/start-worker';
import { issueKey } from '@/lib/services/accounts/keys/issue-key';
import { ensureOrganization } from '@/lib/services/accounts/organizations/ensure-organization';
import { openContext } from '@/lib/server/open-context';
import { createDatabase } from './databases';
import { apiClient, SERVICE_KEY } from './http';
import { PROJECT_ROOT } from './postgres';
import { serveRoutes } from './route-server';
import { changeStanding } from './standing';

const SYSTEM = { type: 'system' } as const;

/**
 * Headroom as the server wires it, on a database of its own, with the sandbox clock frozen at
 * `now`. Pass another app's `ctx.databaseUrl` as `env.DATABASE_URL` for a second instance.
 * Sweeps run only in `moveClock`.
 */
export async function startApp({
  now = '2026-04-10T12:00:00Z',
  env = {},
  worker = true,
  log,
} = {}) {
  const server = await serveRoutes(() => ctx);
  const config = loadConfig({
    AUTH_PROVIDER: 'demo',
    HEADROOM_SEED: 'none',
    HEADROOM_SERVICE_KEY: SERVICE_KEY,
    LOG_LEVEL: process.env.LOG_LEVEL ?? 'error',
    HOST: '127.0.0.1',
    PORT: String(server.port),
    ...env,
    DATABASE_URL: env.DATABASE_URL ?? (await createDatabase()),
  });
  const { ctx, close } = await openContext(config, { projectRoot: PROJECT_ROOT, log });
  if (config.sandbox && !env.DATABASE_URL) await ctx.clock.set(new Date(now), true);
  const jobs = worker ? await startWorker(ctx, { schedule: false }) : undefined;
  const url = `http://127.0.0.1:${server.port}`;

  return {
    ctx,
    url,
    anonymous: apiClient(url),
    service: apiClient(url, SERVICE_KEY),
    as: (token) => apiClient(url, token),
    createOrganization: (options?) => createOrganization(ctx, url, options),
    /** Sets the time and runs nothing. */
    setClock: (time) => ctx.clock.set(new Date(time), true),
    /** Sets the time, then runs what is due at Stripe, every sweep, and the jobs that follow. */
    async moveClock(time) {
      await ctx.clock.set(new Date(time), true);
      await settleSandbox(ctx);
    },
    /** Waits for jobs, Stripe's webhooks, and whatever each sets off. */
    waitUntilIdle: () => waitUntilIdle(ctx),
    async close() {
      if (config.gateway === 'mock') await stripeSimulator(ctx).webhooks.close();
      await jobs?.stop();
      await server.close();
      await close();
    },
  };
}

/** One app for a whole file or `describe` block. Its fields are there once the tests run. */
export function useApp(options?) {
  const app = {};
  beforeAll(async () => void Object.assign(app, await startApp(options)));
  // Or what one test has set off would run during the next.
  if (options?.worker !== false) beforeEach(() => app.waitUntilIdle());
  afterAll(() => app.close?.());
  return app;
}

/** An app for the running test alone. */
export async function appForTest(options?) {
  const app = await startApp(options);
  onTestFinished(app.close);
  return app;
}

/**
 * An organization on a plan's terms, with no subscription behind them. It has an API client for
 * each key role, for a `test` key, and for an `admin` and a `member` session.
 */
async function createOrganization(ctx, url, { plan = null, name = 'Synthetic Co' } = {}) {
  const id = newId('org');
  await ensureOrganization(ctx, id, name);
  const org = { id };
  if (plan) await changeStanding({ ctx }, org, plan);
  await ctx.db.$transaction(async (tx) => {
    for (const name of [...ROLES, 'test']) {
      const key = { name, role: name === 'test' ? 'ingest' : name, test: name === 'test' };
      const { secret } = await issueKey(ctx, tx, SYSTEM, id, key);
      org[name] = apiClient(url, secret);
    }
  });
  for (const [who, role] of Object.entries({ admin: 'account_admin', member: 'viewer' })) {
    const identity = { userId: newId('user'), organizationId: id, organizationName: name, role };
    org[who] = apiClient(url, await ctx.sessions.issue?.({ ...identity, systemAdmin: false }));
  }
  const service = apiClient(url, SERVICE_KEY);
  return Object.assign(org, {
    /** Reports usage with the service key, which may also set `timestamp`. */
    track: (meter, quantity, fields?) =>
      service.post('/api/v1/billing/events', {
        id: randomUUID(),
        organization_id: id,
        meter,
        quantity,
        ...fields,
      }),
    async meter(key) {
      const { body } = await org.viewer.get('/api/v1/billing/meters');
      return body.meters.find((meter) => meter.key === key);
    },
  });
}
