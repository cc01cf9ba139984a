import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { findFreePort } from '@/lib/infra/free-port';
import { apiClient, SERVICE_KEY } from '@/tests/support/http';
import { PROJECT_ROOT } from '@/tests/support/postgres';

/** The developer's own settings and .env stay out, so that no test can reach their services. */
const INHERITED = ['PATH', 'HOME', 'TMPDIR', 'SystemRoot', 'LOG_LEVEL'];

export function scratchFolder() {
  return fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-e2e-'));
}

/** Runs the CLI as a user would, in `folder`. */
export function spawnHeadroom(args, folder, env = {}) {
  const child = spawn(
    process.execPath,
    [path.join(PROJECT_ROOT, 'scripts/headroom.mjs'), ...args],
    {
      cwd: folder,
      env: { ...Object.fromEntries(INHERITED.map((name) => [name, process.env[name]])), ...env },
    },
  );
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  const exited = once(child, 'close').then(([code]) => code);
  return {
    child,
    exited,
    output: () => output,
    /** Resolves once the output holds the text, and fails if the process ends first. */
    printed: (text) =>
      new Promise((resolve, reject) => {
        child.stdout.on('data', () => output.includes(text) && resolve(undefined));
        void exited.then(() => reject(new Error(`Headroom ended early:\n${output}`)));
      }),
  };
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
