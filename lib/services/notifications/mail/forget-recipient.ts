import type { FormerMember } from '@/lib/services/accounts/organizations/receive-clerk-webhook';
import type { Context } from '@/lib/services/context';
import { getBudget } from '@/lib/services/metering/budget/get-budget';
import { updateBudget } from '@/lib/services/metering/budget/set-budget';

/** Takes someone who has left off the budget's alerts, and drops the mail that waits for them. */
export async function forgetRecipient(
  ctx: Context,
  { organizationId, addresses }: FormerMember,
): Promise<void> {
  const alertEmail = (await getBudget(ctx, organizationId)).budget?.alertEmail;
  if (alertEmail && addresses.includes(alertEmail.toLowerCase())) {
    const expected = { alert_email: alertEmail };
    await updateBudget(ctx, { type: 'clerk' }, organizationId, { alertEmail: null }, expected);
  }
  await ctx.db.$executeRaw`
    UPDATE mail_messages SET status = 'unsent', next_attempt_at = NULL
    WHERE organization_id = ${organizationId} AND status = 'pending'
      AND lower(recipient) = ANY(${addresses}::text[])`;
}
