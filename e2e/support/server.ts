import { expect } from '@playwright/test';
import { findFreePort } from '@/lib/infra/free-port';
import { spawnHeadroom } from '@/scripts/spawn';
import { apiClient, outcome, SERVICE_KEY } from '@/tests/support/http';
import { removeFolder, scratchFolder } from '@/tests/support/scratch';

/** A process that lives for seconds never earns back optimized code or a collector's threads. */
const SHORT_LIVED_FLAGS = ['--no-opt', '--single-threaded-gc', '--min-semi-space-size=16'];

export function spawnShortLived(args, folder, env?) {
  return spawnHeadroom(args, folder, { ...env, E2E_SHORT_LIVED: '1' }, SHORT_LIVED_FLAGS);
}

/**
 * The production build as its own process. Unless `env` says otherwise it is the demo with no seed,
 * with an embedded database in a folder that `stop` removes. Pass `folder` to keep the data, and
 * `longLived` to start it exactly as a user would.
 */
export async function startServer(env = {}, { folder, longLived } = {}) {
  const home = folder ?? scratchFolder();
  const port = env.PORT ?? String(await findFreePort());
  const settings = { PORT: port, HEADROOM_SERVICE_KEY: SERVICE_KEY, HEADROOM_SEED: 'none', ...env };
  const running = (longLived ? spawnHeadroom : spawnShortLived)(['start'], home, settings);
  await running.printed('is running at');
  const url = `http://${env.HOST ?? 'localhost'}:${port}`;
  const service = apiClient(url, SERVICE_KEY);
  return {
    ...running,
    url,
    port,
    folder: home,
    databaseUrl: env.DATABASE_URL,
    anonymous: apiClient(url),
    service,
    as: (token) => apiClient(url, token),
    /** Runs a command beside the server, with its settings. */
    run: (...args) => runHeadroom(args, home, settings),
    async freezeClockAt(now) {
      expect(outcome(await service.post('/api/sandbox/clock', { now, frozen: true }))).toBe('200');
    },
    async stop() {
      running.child.kill('SIGTERM');
      const code = await running.exited;
      if (!folder) removeFolder(home);
      return code;
    },
  };
}

export async function runHeadroom(args, folder, env?) {
  const command = spawnShortLived(args, folder, env);
  return { code: await command.exited, output: command.output() };
}
