import { expect } from '@playwright/test';
import { findFreePort } from '@/lib/infra/free-port';
import { spawnHeadroom } from '@/scripts/server/spawn';
import { apiClient, outcome, SERVICE_KEY } from '@/tests/support/http';
import { removeFolder, scratchFolder } from '@/tests/support/scratch';

/**
 * The production build as its own process. Unless `env` says otherwise it is the demo with no seed,
 * with an embedded database in a folder that `stop` removes. Pass `folder` to keep the data.
 */
export async function startServer(env = {}, { folder } = {}) {
  const home = folder ?? scratchFolder();
  const port = env.PORT ?? String(await findFreePort());
  const settings = { PORT: port, HEADROOM_SERVICE_KEY: SERVICE_KEY, HEADROOM_SEED: 'none', ...env };
  const running = spawnHeadroom(['start'], home, settings);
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
  const command = spawnHeadroom(args, folder, env);
  return { code: await command.exited, output: command.output() };
}
