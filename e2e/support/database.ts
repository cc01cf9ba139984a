import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { findFreePort } from '@/lib/infra/free-port';
import { CLOCK_SETTING, clockState } from '@/lib/sandbox/clock';
import { createDatabaseOn, sql } from '@/tests/support/postgres';
import { removeFolder, scratchFolder } from '@/tests/support/scratch';

const PGBOUNCER = ['pgbouncer', '/usr/sbin/pgbouncer'].find(
  (program) => spawnSync(program, ['--version']).status === 0,
);

export const hasPgBouncer = PGBOUNCER !== undefined;

/** A migrated database whose sandbox clock reads `now` before any server has started on it. */
export async function createDatabaseAt(postgres, now) {
  const url = await createDatabaseOn(postgres.url);
  const setting = [CLOCK_SETTING, clockState(new Date(now), false)];
  await sql(url, 'INSERT INTO settings (key, value) VALUES ($1, $2)', setting);
  return url;
}

/** PgBouncer in transaction mode, with few connections, so that sessions really get mixed. */
export async function startPgBouncer(databaseUrl) {
  const { port: target, username, password, pathname } = new URL(databaseUrl);
  const [folder, port] = [scratchFolder(), await findFreePort()];
  const file = path.join(folder, 'pgbouncer.ini');
  const lines = [
    '[databases]',
    `postgres = host=127.0.0.1 port=${target} dbname=${pathname.slice(1)} user=${username} password=${password}`,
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
      removeFolder(folder);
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
