import { expect, onTestFinished, test } from 'vitest';
import { countWork } from '@/lib/services/operations/health/get-work-health';
import { startWorker } from '@/lib/services/operations/worker/start-worker';
import { appForTest } from '@/tests/support/app';
import { sql, whileDatabaseIsAway } from '@/tests/support/postgres';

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
  await expect.poll(left).toEqual([{ key: 'live' }]);
});

test('a worker that has stopped no longer counts as running', async () => {
  const { ctx } = await appForTest({ worker: false });
  const running = async () => (await countWork(ctx)).workers;
  const worker = await startWorker(ctx, { schedule: false });
  await expect.poll(running).toBe(1).finally(worker.stop);
  expect(await running()).toBe(0);
});

test('jobs run again after the database has been away', async () => {
  const app = await appForTest({ env: { LOG_LEVEL: 'silent' } });
  const org = await app.createOrganization();
  await org.billing.post('/api/v1/billing/budget', { monthly_cap_usd: 1 });
  await whileDatabaseIsAway(app.ctx.databaseUrl, () => app.anonymous.get('/api/health'));

  await sql(
    app.ctx.databaseUrl,
    "SELECT graphile_worker.add_job('forget-old-requests', job_key := 'after')",
  );
  const left = () =>
    sql(app.ctx.databaseUrl, "SELECT FROM graphile_worker.jobs WHERE key = 'after'");
  await expect.poll(left, { timeout: 60_000 }).toEqual([]);
});
