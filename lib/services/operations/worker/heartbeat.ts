import { endStalledTransactions } from '@/lib/infra/database/deadlines';
import type { Context } from '@/lib/services/context';

const BEAT_MS = 5000;
export const DEAD_AFTER_SECONDS = 30;

/**
 * graphile-worker leaves a killed process's jobs locked for four hours. So each worker says that
 * it lives, and frees the jobs of any that has stopped saying so.
 * @param running the ids of the jobs that this worker is running
 */
export function startHeartbeat(
  ctx: Context,
  running: ReadonlySet<string>,
): { track(id: string): void; stop(): Promise<void> } {
  let workerId: string | undefined;
  let beating = Promise.resolve();
  const beat = (ageSeconds = 0): void => {
    const id = workerId;
    if (!id) return;
    beating = beating
      .then(() => recordAndReclaim(ctx, id, ageSeconds))
      .then(() => freeLostJobs(ctx, id, [...running]))
      .then(() => endStalledTransactions(ctx.db, ctx.config.database.timeoutMs))
      .catch((err: unknown) => ctx.log.debug({ err }, 'A heartbeat was missed.'));
  };
  const timer = setInterval(beat, BEAT_MS);
  return {
    track(id) {
      workerId = id;
      beat();
    },
    async stop() {
      clearInterval(timer);
      // A last beat that is already too old, so that this worker stops counting at once.
      beat(DEAD_AFTER_SECONDS + 1);
      await beating;
    },
  };
}

async function recordAndReclaim(
  { db }: Context,
  workerId: string,
  ageSeconds: number,
): Promise<void> {
  await db.$executeRaw`
    INSERT INTO worker_heartbeats (worker_id, seen_at)
    VALUES (${workerId}, now() - make_interval(secs => ${ageSeconds}))
    ON CONFLICT (worker_id) DO UPDATE SET seen_at = excluded.seen_at`;
  await db.$executeRaw`
    WITH dead AS (
      DELETE FROM worker_heartbeats
      WHERE seen_at < now() - make_interval(secs => ${DEAD_AFTER_SECONDS}) RETURNING worker_id)
    SELECT graphile_worker.force_unlock_workers(array_agg(worker_id)) FROM dead HAVING count(*) > 0`;
}

/**
 * When a connection breaks while a job is being taken or finished, the job stays locked by a worker
 * that lives but is not running it, and so does its queue. A worker may also die before its first beat.
 */
async function freeLostJobs({ db }: Context, workerId: string, running: string[]): Promise<void> {
  await db.$executeRaw`
    UPDATE graphile_worker._private_jobs SET locked_at = NULL, locked_by = NULL
    WHERE locked_at < now() - make_interval(secs => ${DEAD_AFTER_SECONDS})
      AND CASE WHEN locked_by = ${workerId} THEN id <> ALL(${running}::bigint[])
        ELSE locked_by NOT IN (SELECT worker_id FROM worker_heartbeats) END`;
  await db.$executeRaw`
    UPDATE graphile_worker._private_job_queues q SET locked_at = NULL, locked_by = NULL
    WHERE locked_at < now() - make_interval(secs => ${DEAD_AFTER_SECONDS}) AND NOT EXISTS (
      SELECT FROM graphile_worker._private_jobs WHERE job_queue_id = q.id AND locked_at IS NOT NULL)`;
}
