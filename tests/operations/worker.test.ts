import { expect, onTestFinished, test } from 'vitest';
import { startWorker } from '@/lib/services/jobs/start-worker';
import { appForTest } from '@/tests/support/app';
import { sql } from '@/tests/support/postgres';

test("a killed worker's jobs are taken over, and a live worker's are not", async () => {
  const { ctx } = await appForTest({ worker: false });
  await sql(
    ctx.databaseUrl,
    `SELECT graphile_worker.add_job('forget-old-requests', job_key := name) FROM unnest('{dead,live}'::text[]) name;
     UPDATE graphile_worker._private_jobs SET locked_by = key, locked_at = now();
     INSERT INTO worker_heartbeats VALUES ('dead', now() - interval '31 s'), ('live', now() + interval '1 h')`,
  );
  onTestFinished((await startWorker(ctx, { schedule: false })).stop);
  const left = () =>
    sql(ctx.databaseUrl, "SELECT key FROM graphile_worker.jobs WHERE key IN ('dead', 'live')");
  await expect.poll(left, { timeout: 30_000 }).toEqual([{ key: 'live' }]);
});
