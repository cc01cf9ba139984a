import { findPlan } from '@/lib/domain/catalog/lookup';
import { AppError } from '@/lib/domain/errors';
import type { Actor } from '@/lib/services/accounts/caller';
import { closeCheckoutsAndSync } from '@/lib/services/billing/checkout/close-checkouts';
import { withGateway } from '@/lib/services/billing/gateway';
import { changeBillingRecords } from '@/lib/services/billing/sync/change-billing-records';
import { withLease } from '@/lib/services/billing/sync/lease';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { getSubscription, type SubscriptionView } from './get-subscription';

/**
 * Puts the organization on a plan with no subscription behind it. One that it has ends at once,
 * and its unused time becomes credit. Null, or the default plan, ends the arrangement.
 */
export async function assignManagedPlan(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  planKey: string | null,
): Promise<SubscriptionView> {
  await getOrganization(ctx.db, organizationId);
  const catalog = await getCatalog(ctx);
  if (planKey !== null && findPlan(catalog, planKey)?.archived !== false) {
    const message = `plan: there is no plan "${planKey}", or it is archived`;
    throw new AppError('INVALID_PLAN', message, { details: { field: 'plan' } });
  }
  const managedPlanKey = planKey === catalog.defaultPlanKey ? null : planKey;

  await withLease(ctx, organizationId, async (lease) => {
    const where = { organizationId };
    const payer = await ctx.db.payer.findUniqueOrThrow({ where });
    const now = ctx.clock.now();
    const asksStripe = ctx.stripe && payer.stripeCustomerId !== null && managedPlanKey !== null;
    const data = {
      managedPlanKey,
      managedSince: managedPlanKey === null ? null : (payer.managedSince ?? now),
      ...(asksStripe && { syncDueAt: now }),
    };
    const assign = (): Promise<void> =>
      changeBillingRecords(ctx, actor, organizationId, (tx) => tx.payer.update({ where, data }));
    if (!asksStripe) return assign();
    await withGateway(ctx, async (gateway) => {
      const turn = { ...gateway, ...lease, ctx, actor };
      await closeCheckoutsAndSync(turn);
      await assign();
      // Any sync ends a managed organization's subscription, so a crash here is repaired too.
      await sync(turn);
    });
  });
  return getSubscription(ctx, organizationId);
}
