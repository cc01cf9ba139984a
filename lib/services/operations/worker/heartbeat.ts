import type { Context } from '@/lib/services/context';

const BEAT_MS = 5000;
export const DEAD_AFTER_SECONDS = 30;

/**
 * graphile-worker leaves a killed process's jobs locked for four hours. So each worker says that
 * it lives, and frees the jobs of any that has stopped saying so.
 */
export function startHeartbeat(ctx: Context): { track(id: string): void; stop(): Promise<void> } {
  let workerId: string | undefined;
  let beating = Promise.resolve();
  const beat = (ageSeconds = 0): void => {
    const id = workerId;
    if (!id) return;
    beating = beating
      .then(() => recordAndReclaim(ctx, id, ageSeconds))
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
