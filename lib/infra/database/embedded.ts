import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { findFreePort } from '@/lib/infra/free-port';
import { isAlive, readIfPresent } from '@/lib/infra/processes';
import { preparePostgresHome, type PostgresHome } from './embedded-home';
import { majorVersionOf } from './embedded-programs';

const START_TIMEOUT_MS = 120_000;
const POLL_MS = 50;

const pidFile = (home: PostgresHome): string => path.join(home.folder, 'cluster/postmaster.pid');
const logFile = (home: PostgresHome): string => path.join(home.folder, 'postgres.log');

export interface EmbeddedPostgres {
  url: string;
  /** False when another running process owns the server, and `stop` leaves it alone. */
  owned: boolean;
  stop(): Promise<void>;
}

/**
 * Starts Postgres on loopback, with its data in `dataDir`.
 * A server that another live process runs there is shared; one left by a dead process is replaced.
 */
export async function startEmbeddedPostgres(
  { dataDir, postgresBin }: { dataDir: string; postgresBin?: string },
  settings: Record<string, string> = {},
): Promise<EmbeddedPostgres> {
  const home = await preparePostgresHome(path.resolve(dataDir), postgresBin);
  const password = initializeCluster(home);
  const urlFor = (port: number): string =>
    `postgresql://headroom:${password}@127.0.0.1:${port}/postgres`;

  const ownerFile = path.join(home.folder, 'owner.pid');
  const running = await findRunningServer(home, urlFor);
  if (running && isAlive(Number(readIfPresent(ownerFile)))) {
    return { url: urlFor(running.port), owned: false, stop: async () => home.release() };
  }
  requireSameMajorVersion(home);
  if (running) await shutDown(running.pid);
  fs.writeFileSync(ownerFile, String(process.pid));

  const port = await findFreePort();
  const server = supervise(home, port, settings);
  const stop = async (): Promise<void> => {
    await server.stop();
    home.release();
  };
  for (let waited = 0; !(await accepts(urlFor(port))); waited += POLL_MS) {
    if (waited > START_TIMEOUT_MS || server.restarts() > 10) {
      const log = readIfPresent(logFile(home))?.slice(-1000) ?? '';
      await stop();
      throw new Error(`The embedded Postgres did not start. Its log ends:\n${log}`);
    }
    await sleep(POLL_MS);
  }
  return { url: urlFor(port), owned: true, stop };
}

/** Returns the cluster's password, which keeps other local users out. */
function initializeCluster(home: PostgresHome): string {
  const passwordFile = path.join(home.folder, 'password');
  const cluster = path.join(home.folder, 'cluster');
  if (!fs.existsSync(cluster)) {
    fs.writeFileSync(passwordFile, randomBytes(24).toString('hex'), { mode: 0o600 });
    if (home.user) fs.chownSync(passwordFile, home.user.uid, home.user.gid);
    // Built aside and then renamed, so that an interrupted first start leaves no half cluster.
    const draft = path.join(home.folder, 'draft');
    fs.rmSync(draft, { recursive: true, force: true });
    const result = spawnSync(
      home.program('initdb'),
      [
        ...['--username=headroom', '--auth=scram-sha-256', '--encoding=UTF8', '--locale=C'],
        `--pwfile=${path.join(home.folderForPostgres, 'password')}`,
        `--pgdata=${path.join(home.folderForPostgres, 'draft')}`,
      ],
      { ...home.user, cwd: '/', stdio: ['ignore', 'ignore', 'pipe', ...home.extraStdio] },
    );
    if (result.status !== 0) {
      throw new Error(`Could not create the embedded database: ${result.error ?? result.stderr}`);
    }
    fs.renameSync(draft, cluster);
  }
  return fs.readFileSync(passwordFile, 'utf8');
}

function requireSameMajorVersion(home: PostgresHome): void {
  const stored = Number(fs.readFileSync(path.join(home.folder, 'cluster/PG_VERSION'), 'utf8'));
  const ours = majorVersionOf(home.program('postgres'), home.user);
  if (stored === ours) return;
  home.release();
  throw new Error(
    `The database in ${home.folder} was made by Postgres ${stored}, and this is Postgres ${ours}. ` +
      `Set HEADROOM_POSTGRES_BIN to a folder with the programs of version ${stored}.`,
  );
}

async function findRunningServer(
  home: PostgresHome,
  urlFor: (port: number) => string,
): Promise<{ pid: number; port: number } | undefined> {
  const [pid, , , port] = readIfPresent(pidFile(home))?.split('\n').map(Number) ?? [];
  // After a reboot the pid may be a stranger's, so only a server that takes our password counts.
  if (pid && port && isAlive(pid) && (await accepts(urlFor(port)))) return { pid, port };
  return undefined;
}

/** Keeps the server running on one port, starting it again whenever it dies. */
function supervise(
  home: PostgresHome,
  port: number,
  settings: Record<string, string>,
): { stop(): Promise<void>; restarts(): number } {
  const flags = Object.entries({
    port,
    listen_addresses: '127.0.0.1',
    unix_socket_directories: '',
    // Event ids are random, so their index is fast only while it stays in memory.
    shared_buffers: `${sharedBuffersMb()}MB`,
    max_wal_size: '4GB',
    jit: 'off',
    ...settings,
  }).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  const log = fs.openSync(logFile(home), 'w');
  const cluster = path.join(home.folderForPostgres, 'cluster');
  let child: ChildProcess;
  let restarts = 0;
  let restartTimer: NodeJS.Timeout | undefined;

  const launch = (): void => {
    forgetRecycledPid(home);
    // Its own process group keeps Ctrl-C from stopping it before accepted work is committed.
    child = spawn(home.program('postgres'), ['-D', cluster, ...flags], {
      ...home.user,
      cwd: '/',
      detached: true,
      stdio: ['ignore', log, log, ...home.extraStdio],
    }).once('exit', () => {
      restarts += 1;
      restartTimer = setTimeout(launch, 500);
    });
  };
  const interrupt = (): void => void child.kill('SIGINT');
  launch();
  process.once('exit', interrupt);

  return {
    restarts: () => restarts,
    async stop() {
      clearTimeout(restartTimer);
      process.off('exit', interrupt);
      if (child.exitCode === null && child.signalCode === null) {
        child.removeAllListeners('exit');
        interrupt();
        await once(child, 'exit');
      }
      fs.closeSync(log);
    },
  };
}

/** An eighth of the machine's memory, of which Postgres takes only what it fills. */
function sharedBuffersMb(): number {
  const bytes = Math.min(os.totalmem(), process.constrainedMemory() || Infinity);
  return Math.min(4096, Math.max(128, Math.floor(bytes / 8 / 2 ** 20)));
}

/** Postgres clears a dead server's pid file itself, unless another program now has that pid. */
function forgetRecycledPid(home: PostgresHome): void {
  const pid = readIfPresent(pidFile(home))?.split('\n')[0];
  const command = pid === undefined ? undefined : readIfPresent(`/proc/${pid}/cmdline`);
  if (command !== undefined && !command.includes('postgres')) fs.rmSync(pidFile(home));
}

async function shutDown(pid: number): Promise<void> {
  process.kill(pid, 'SIGINT');
  for (let waited = 0; isAlive(pid) && waited < START_TIMEOUT_MS; waited += POLL_MS) {
    await sleep(POLL_MS);
  }
}

async function accepts(url: string): Promise<boolean> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 5000 });
  try {
    await client.connect();
    await client.end();
    return true;
  } catch {
    return false;
  }
}
