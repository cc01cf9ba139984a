import { setTimeout as sleep } from 'node:timers/promises';
import type { Transaction } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';
import { ALL_JOBS } from './all-jobs';

const POLL_MS = 15;

/** Runs every sweep, then waits for the jobs that they cause. For moves of the sandbox clock. */
export async function runDueWork(ctx: Context): Promise<void> {
  await waitForJobs(ctx);
  for (const job of ALL_JOBS.filter(({ cron }) => cron)) {
    await job.run(ctx, {}, { number: 1, isLast: false });
    await waitForJobs(ctx);
  }
}

/** Makes failed jobs that are waiting out their pause due now. */
export async function hastenRetries({ db }: Context): Promise<void> {
  await db.$executeRaw`
    SELECT graphile_worker.reschedule_jobs(array_agg(id), run_at := now())
    FROM graphile_worker.jobs WHERE run_at > now() AND attempts < max_attempts`;
  // Rescheduling wakes no worker by itself.
  await db.$executeRaw`SELECT pg_notify('jobs:insert', '{"count":100}')`;
}

/** The name of a job that is due or running. One that failed and will be retried later is neither. */
export async function findPendingJob(db: Transaction): Promise<string | undefined> {
  const names = ALL_JOBS.map(({ name }) => name);
  const pending = await db.$queryRaw<{ name: string }[]>`
    SELECT task_identifier AS name FROM graphile_worker.jobs
    WHERE task_identifier = ANY(${names}::text[])
      AND (locked_at IS NOT NULL OR (run_at <= now() AND attempts < max_attempts)) LIMIT 1`;
  return pending[0]?.name;
}

export async function waitForJobs({ db }: Context, timeoutMs = 60_000): Promise<void> {
  const deadline = performance.now() + timeoutMs;
  for (;;) {
    const name = await findPendingJob(db);
    if (!name) return;
    if (performance.now() > deadline) {
      throw new Error(`The job ${name} is still waiting. Is a worker running?`);
    }
    await sleep(POLL_MS);
  }
}
