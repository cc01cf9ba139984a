import type { Context } from '@/lib/services/context';
import {
  findPendingJob,
  hastenRetries,
  runDueWork,
  waitForJobs,
} from '@/lib/services/operations/worker/run-due-work';
import { stripeSimulator } from './stripe/simulator';
import { FIND_DUE_WEBHOOK } from './stripe/webhooks';

/** Runs what is due at the clock's time: at Stripe, then our sweeps, then what those set off. */
export async function settleSandbox(ctx: Context): Promise<void> {
  await settleStripe(ctx);
  await hastenRetries(ctx);
  await runDueWork(ctx);
  await settleStripe(ctx);
}

/** Runs what is due at Stripe, tries its failed webhooks again, and waits for all that follows. */
export async function settleStripe(ctx: Context): Promise<void> {
  if (ctx.config.gateway === 'mock') await stripeSimulator(ctx).settle();
  await waitUntilIdle(ctx);
}

/**
 * Returns once no job and no webhook of the simulator is due or under way. Each can cause the other,
 * so waiting for one and then the other is not enough. A retry that is due later does not count.
 */
export async function waitUntilIdle(ctx: Context): Promise<void> {
  if (ctx.config.gateway !== 'mock') return waitForJobs(ctx);
  const { webhooks } = stripeSimulator(ctx);
  // In one snapshot, or work could pass from one queue to the other between the two looks.
  const isBusy = (): Promise<boolean> =>
    ctx.db.$transaction(
      async (tx) =>
        (await findPendingJob(tx)) !== undefined ||
        (!webhooks.closed && (await tx.$executeRawUnsafe(FIND_DUE_WEBHOOK)) > 0),
      { isolationLevel: 'RepeatableRead' },
    );
  while (await isBusy()) {
    await webhooks.drain();
    await waitForJobs(ctx);
  }
}
