import { formatCents, formatMonth } from '@/lib/domain/format';
import { oldestOpenMonth } from '@/lib/domain/time';
import { enqueueForEach } from '@/lib/services/enqueue-for-each';
import { CLOSE_ORGANIZATION_MONTHS } from '@/lib/services/billing/job-types';
import { SYSTEM } from '@/lib/services/billing/sync/turn';
import type { Context } from '@/lib/services/context';
import { billStatements } from './bill-statements';
import { freezeMonths } from './freeze-months';

/** Finds the organizations with a month to close or a statement to bill, however long overdue. */
export async function closeMonths(ctx: Context): Promise<void> {
  const due = await ctx.db.$queryRaw<{ id: string }[]>`
    SELECT o.id FROM organizations o LEFT JOIN billing_accounts a ON a.organization_id = o.id
    WHERE a.closed_before IS NULL OR a.closed_before < ${oldestOpenMonth(ctx.clock.now())}
    UNION SELECT organization_id FROM statements
    WHERE status = 'pending' AND ${ctx.stripe !== undefined}`;
  await enqueueForEach(ctx, CLOSE_ORGANIZATION_MONTHS, due);
}

/** Fails while Stripe refuses a statement, which keeps it among the operator's failed jobs. */
export async function closeOrganizationMonths(ctx: Context, organizationId: string): Promise<void> {
  await freezeMonths(ctx, SYSTEM, organizationId);
  const refusals = (await billStatements(ctx, organizationId)).map(
    ({ statement: { month, totalCents }, error }) =>
      `Stripe refused the statement of ${formatMonth(month)}, for ${formatCents(totalCents)}: ${error.message}`,
  );
  if (refusals.length > 0) throw new Error(refusals.join('\n'));
}
