import { notFound } from '@/lib/domain/errors';
import type { Transaction } from '@/lib/infra/database/types';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';

/** Makes it due now. One that had given up gets one more attempt. */
export function retryJob(ctx: Context, actor: Actor, id: string): Promise<void> {
  return resolve(ctx, actor, id, 'job.retried', async (tx) => {
    const retried = await tx.$queryRaw<{ job: string }[]>`
      SELECT task_identifier AS job FROM graphile_worker.jobs j,
        graphile_worker.reschedule_jobs(ARRAY[j.id], run_at := now(),
          max_attempts := greatest(j.max_attempts, j.attempts + 1))
      WHERE j.id = ${id}::bigint AND (j.last_error IS NOT NULL OR j.attempts >= j.max_attempts)`;
    // Rescheduling wakes no worker by itself.
    await tx.$executeRaw`SELECT pg_notify('jobs:insert', '{"count":1}')`;
    return retried;
  });
}

/** Only a job that has given up: any other may yet do its work. */
export function dismissJob(ctx: Context, actor: Actor, id: string): Promise<void> {
  return resolve(
    ctx,
    actor,
    id,
    'job.dismissed',
    (tx) => tx.$queryRaw`
      SELECT task_identifier AS job FROM graphile_worker.jobs j,
        graphile_worker.complete_jobs(ARRAY[j.id])
      WHERE j.id = ${id}::bigint AND j.attempts >= j.max_attempts`,
  );
}

function resolve(
  ctx: Context,
  actor: Actor,
  id: string,
  action: string,
  change: (tx: Transaction) => Promise<{ job: string }[]>,
): Promise<void> {
  return ctx.db.$transaction(async (tx) => {
    const [after] = await change(tx);
    // Throwing also undoes the change, should the planner have made it before it filtered.
    if (!after) throw notFound('failed job');
    await recordAudit(ctx, tx, { actor, organizationId: null, action, target: id, after });
  });
}
