import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { findFreePort } from '@/lib/infra/free-port';
import { spawnHeadroom } from '@/scripts/server/spawn';
import { apiClient, SERVICE_KEY } from '@/tests/support/http';

export { spawnHeadroom };

export function scratchFolder() {
  return fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-e2e-'));
}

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
  return {
    ...running,
    url,
    port,
    folder: home,
    anonymous: apiClient(url),
    service: apiClient(url, SERVICE_KEY),
    as: (token) => apiClient(url, token),
    async stop() {
      running.child.kill('SIGTERM');
      const code = await running.exited;
      if (!folder) fs.rmSync(home, { recursive: true, force: true });
      return code;
    },
  };
}
