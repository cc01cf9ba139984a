import { AppError } from '@/lib/domain/errors';
import type { Context } from '@/lib/services/context';
import { countWork } from '@/lib/services/operations/health/get-work-health';
import { waitUntilIdle } from './settle';
import { stripeSimulator } from './stripe/simulator';

const NO_WORKER =
  'This route waits for jobs, and no worker is running. ' +
  'Start "headroom worker", or remove HEADROOM_WORKER=off.';

/** For work that waits for the jobs that it causes: with no one to run them, it is not begun. */
export async function withWorker<T>(ctx: Context, work: () => Promise<T>): Promise<T> {
  await assertWorker(ctx);
  return work().catch(async (error: unknown) => {
    // A worker that has just been killed still counts as alive for a while.
    await assertWorker(ctx);
    throw error;
  });
}

/** Also those that a webhook under way is about to cause. With none waiting, this needs no worker. */
export async function finishJobs(ctx: Context): Promise<void> {
  await stripeSimulator(ctx).webhooks.drain();
  const { waitingJobs } = await countWork(ctx);
  await (waitingJobs > 0 ? withWorker(ctx, () => waitUntilIdle(ctx)) : waitUntilIdle(ctx));
}

async function assertWorker(ctx: Context): Promise<void> {
  if (ctx.config.runsWorker || (await countWork(ctx)).workers > 0) return;
  throw new AppError('SERVICE_UNAVAILABLE', NO_WORKER);
}
