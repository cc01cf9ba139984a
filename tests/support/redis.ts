import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { describe, onTestFinished } from 'vitest';
import { findFreePort } from '@/lib/infra/free-port';

const installed = spawnSync('redis-server', ['--version']).status === 0;

/** A `describe` block that needs Redis. Without one it is skipped, and says so. */
export function describeWithRedis(name, tests) {
  if (installed) return describe(name, tests);
  process.stderr.write(`Skipping "${name}": there is no redis-server on PATH.\n`);
  return describe.skip(name, tests);
}

/**
 * A real redis-server on a loopback port, for the running test alone. It keeps nothing on disk.
 * Start it before the app, so that it is stopped after. Pass an earlier `port` to bring it back.
 */
export async function redisForTest({ port } = {}) {
  port ??= await findFreePort();
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-redis-'));
  const settings = ['--port', port, '--bind', '127.0.0.1', '--save', '', '--dir', folder];
  const server = spawn('redis-server', settings.map(String));
  const exited = once(server, 'close');
  const stop = async () => {
    server.kill('SIGKILL');
    await exited;
    fs.rmSync(folder, { recursive: true, force: true });
  };
  onTestFinished(stop);

  let output = '';
  await new Promise((resolve, reject) => {
    server.stdout.on('data', (data) => {
      if (/ready to accept connections/i.test((output += data))) resolve(undefined);
    });
    void exited.then(() => reject(new Error(`redis-server ended early:\n${output}`)));
  });
  return { url: `redis://127.0.0.1:${port}`, port, stop };
}
