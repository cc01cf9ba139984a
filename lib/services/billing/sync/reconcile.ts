import { enqueueForEach } from '@/lib/services/enqueue-for-each';
import { RECONCILE_ORGANIZATION } from '@/lib/services/billing/job-types';
import type { Context } from '@/lib/services/context';

/** Repairs our copy where webhooks were lost or failed. Each sync says when the next is due. */
export async function reconcile(ctx: Context): Promise<void> {
  if (!ctx.stripe) return;
  const due = await ctx.db.$queryRaw<{ id: string }[]>`
    SELECT organization_id AS id FROM billing_accounts WHERE sync_due_at <= ${ctx.clock.now()}
    UNION SELECT organization_id FROM stripe_events WHERE processed_at IS NULL`;
  await enqueueForEach(ctx, RECONCILE_ORGANIZATION, due);
}
