import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { startEmbeddedPostgres } from '@/lib/infra/database/embedded';
import { findFreePort } from '@/lib/infra/free-port';
import { scratchFolder } from './server';

const PGBOUNCER = ['pgbouncer', '/usr/sbin/pgbouncer'].find(
  (program) => spawnSync(program, ['--version']).status === 0,
);

export const hasPgBouncer = PGBOUNCER !== undefined;

/** An empty Postgres that several servers can share. */
export async function startPostgres() {
  const folder = scratchFolder();
  const { url, stop } = await startEmbeddedPostgres(folder, { timezone: 'America/New_York' });
  return { url, stop: () => stop().then(() => fs.rmSync(folder, { recursive: true })) };
}

/** PgBouncer in transaction mode, with few connections, so that sessions really get mixed. */
export async function startPgBouncer(databaseUrl) {
  const { port: target, username, password } = new URL(databaseUrl);
  const [folder, port] = [scratchFolder(), await findFreePort()];
  const file = path.join(folder, 'pgbouncer.ini');
  const lines = [
    '[databases]',
    `postgres = host=127.0.0.1 port=${target} user=${username} password=${password}`,
    '[pgbouncer]',
    ...['listen_addr = 127.0.0.1', `listen_port = ${port}`, 'unix_socket_dir =', 'auth_type = any'],
    ...['pool_mode = transaction', 'default_pool_size = 8', 'server_round_robin = 1'],
  ];
  fs.writeFileSync(file, lines.join('\n'));
  const child = spawn(PGBOUNCER, process.getuid() === 0 ? ['--user=nobody', file] : [file]);
  const closed = once(child, 'close');
  let output = '';
  await new Promise((resolve, reject) => {
    child.stderr.on(
      'data',
      (data) => (output += data).includes('process up') && resolve(undefined),
    );
    void closed.then(() => reject(new Error(`PgBouncer ended early:\n${output}`)));
  });
  return {
    url: `postgresql://${username}@127.0.0.1:${port}/postgres`,
    async stop() {
      child.kill('SIGKILL');
      await closed;
      fs.rmSync(folder, { recursive: true });
    },
  };
}

/** The embedded server of a Headroom that was started in `folder`. */
export function embeddedPostgresOf(folder) {
  const read = (name) => fs.readFileSync(path.join(folder, '.headroom/postgres', name), 'utf8');
  const [pid, , , port] = read('cluster/postmaster.pid').split('\n');
  return {
    pid: Number(pid),
    url: `postgresql://headroom:${read('password')}@127.0.0.1:${port}/postgres`,
  };
}
