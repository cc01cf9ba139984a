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

test('a job and its queue are freed when the worker that locked them is not running it', async () => {
  const { ctx } = await appForTest({ worker: false });
  const url = ctx.databaseUrl;
  onTestFinished((await startWorker(ctx, { schedule: false })).stop);
  await expect.poll(() => sql(url, 'SELECT FROM worker_heartbeats')).toHaveLength(1);
  // As a connection leaves them that is reset after Postgres has handed the job out.
  await sql(
    url,
    `SELECT graphile_worker.add_job('send-mail', job_key := name, queue_name := name) FROM unnest('{mail,unheard}'::text[]) name;
     UPDATE graphile_worker._private_jobs SET locked_at = now() - interval '31 s',
       locked_by = CASE key WHEN 'mail' THEN (SELECT worker_id FROM worker_heartbeats) ELSE key END;
     UPDATE graphile_worker._private_job_queues q SET (locked_at, locked_by) =
       (SELECT locked_at, locked_by FROM graphile_worker._private_jobs WHERE job_queue_id = q.id)`,
  );
  await expect.poll(() => sql(url, 'SELECT FROM graphile_worker.jobs')).toEqual([]);
});

test('a stop does not wait for the early-warning sweep of 50,000 organizations', async () => {
  const { ctx } = await appForTest({ worker: false });
  const url = ctx.databaseUrl;
  await sql(
    url,
    `INSERT INTO organizations (id, name, created_at) SELECT 'org_' || n, 'Synthetic', now() FROM generate_series(1, 50000) n;
     INSERT INTO usage_hours (organization_id, meter_key, hour, units) SELECT id, 'fcu', '2026-04-10T11:00:00Z', 1 FROM organizations;
     SELECT graphile_worker.add_job('raise-early-warnings')`,
  );
  const worker = await startWorker(ctx, { schedule: false });
  const jobs = () => sql(url, 'SELECT locked_at IS NOT NULL AS running FROM graphile_worker.jobs');
  await expect
    .poll(jobs)
    .toEqual([{ running: true }])
    .finally(worker.stop);
  expect(await jobs()).toEqual([]);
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
