import { isRefusal } from '@/lib/infra/stripe/errors';
import type { Turn } from './turn';

export type Step = () => Promise<unknown>;

/** Changes things at Stripe in the course of a sync. True when there was anything to do. */
export async function runSteps({ ctx, organizationId }: Turn, steps: Step[]): Promise<boolean> {
  for (const step of steps) {
    // A step that Stripe will never accept must not keep our copy from being updated.
    await step().catch((err: unknown) => {
      if (!isRefusal(err)) throw err;
      ctx.log.error({ err, organizationId }, 'Stripe refused a follow-up to a change.');
    });
  }
  return steps.length > 0;
}
