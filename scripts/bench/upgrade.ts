import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { startEmbeddedPostgres } from '@/lib/infra/database/embedded';
import { spawnHeadroom } from '@/scripts/spawn';
import { fillReleaseLedger, ORGANIZATIONS, TOKENS_PER_EVENT } from './release-ledger';
import { report, whole } from './report';

const EVENTS = Number(process.env.EVENTS ?? 10_000_000);
const SAMPLE_EVERY_MS = 20;

/** Runs `headroom migrate` on a large database of the first release. */
export async function benchUpgrade(): Promise<void> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'headroom-bench-'));
  const home = { dataDir: folder, postgresBin: process.env.HEADROOM_POSTGRES_BIN };
  const postgres = await startEmbeddedPostgres(home);
  const client = new pg.Client(postgres.url);
  try {
    await client.connect();
    await fillReleaseLedger(client, EVENTS);
    // So that building the command, if it is stale, is not counted.
    await spawnHeadroom(['--help'], folder).exited;
    const before = await readLedger(client);
    const { seconds, lockedSeconds, nodeMb, postgresMb } = await watchMigration(client, folder, {
      DATABASE_URL: postgres.url,
      AUTH_PROVIDER: 'demo',
    });
    const after = await readLedger(client);
    if (after.units !== before.units || Number(after.units) < EVENTS * TOKENS_PER_EVENT) {
      throw new Error(`The counters held ${before.units} units, and now hold ${after.units}.`);
    }
    const size = `${whole(EVENTS)} events of ${whole(ORGANIZATIONS)} organizations`;
    report(`Migrating ${size}`, 'seconds, for the whole command', seconds, { atMost: 60 });
    report('Of that, metering is locked out', 'seconds', lockedSeconds, { atMost: 30 });
    report("The command's memory", 'MB of its own, at the peak', nodeMb, { atMost: 600 });
    report("Postgres's memory for it", 'MB beyond shared buffers', postgresMb, { atMost: 200 });
    const rewrites = Number(after.file !== before.file);
    report('Rewrites of the table of events', 'by its file', rewrites, { atMost: 0 });
  } finally {
    await client.end();
    await postgres.stop();
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

async function readLedger(client: pg.Client): Promise<{ file: number; units: string }> {
  const { rows } = await client.query(
    "SELECT pg_relation_filenode('usage_events') AS file, sum(units) AS units FROM usage_counters",
  );
  return rows[0];
}

async function watchMigration(
  client: pg.Client,
  folder: string,
  env: Record<string, string>,
): Promise<Record<'seconds' | 'lockedSeconds' | 'nodeMb' | 'postgresMb', number>> {
  const seen = { lockedSeconds: 0, nodeMb: 0, postgresMb: 0 };
  const startedMs = performance.now();
  const command = spawnHeadroom(['migrate'], folder, env);
  const ended = command.exited.then(() => true);
  do {
    const { rows } = await client.query<{ pid: number; locked: number | null }>(`
      SELECT pid, (SELECT extract(epoch FROM clock_timestamp() - xact_start)::float8 FROM pg_locks l
          WHERE l.pid = a.pid AND mode = 'AccessExclusiveLock' LIMIT 1) AS locked
      FROM pg_stat_activity a WHERE application_name = 'headroom'`);
    const backendsMb = rows.reduce((sum, { pid }) => sum + privateMb(pid), 0);
    seen.lockedSeconds = Math.max(seen.lockedSeconds, ...rows.map(({ locked }) => locked ?? 0));
    seen.postgresMb = Math.max(seen.postgresMb, backendsMb);
    seen.nodeMb = Math.max(seen.nodeMb, privateMb(command.child.pid));
  } while (!(await Promise.race([ended, sleep(SAMPLE_EVERY_MS, false)])));
  if ((await command.exited) !== 0) throw new Error(`The migration failed:\n${command.output()}`);
  return { ...seen, seconds: (performance.now() - startedMs) / 1000 };
}

/** NaN where there is no /proc, and 0 for a process that has just ended. */
function privateMb(pid: number | undefined): number {
  if (process.platform !== 'linux') return NaN;
  try {
    const status = fs.readFileSync(`/proc/${pid}/status`, 'utf8');
    return Number(/^RssAnon:\s+(\d+)/m.exec(status)?.[1] ?? 0) / 1024;
  } catch {
    return 0;
  }
}
