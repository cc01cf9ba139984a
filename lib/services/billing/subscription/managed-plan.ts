import type { Move } from '@/lib/domain/billing/effects/facts';
import { tellsCustomer } from '@/lib/domain/billing/effects/on-subscription';
import type { Snapshot } from '@/lib/domain/billing/snapshot';
import { isLive } from '@/lib/domain/billing/subscription';
import { endAtOnce } from '@/lib/domain/billing/sync-plan';
import { findPlan } from '@/lib/domain/catalog/lookup';
import { AppError } from '@/lib/domain/errors';
import type { Actor } from '@/lib/services/accounts/caller';
import { publishNotice } from '@/lib/services/accounts/notices/publish-notice';
import { closeCheckoutsAndSync } from '@/lib/services/billing/checkout/close-checkouts';
import { withGateway } from '@/lib/services/billing/gateway';
import { applySteps } from '@/lib/services/billing/sync/apply-steps';
import { changeBillingRecords } from '@/lib/services/billing/sync/change-billing-records';
import { withLease } from '@/lib/services/billing/sync/lease';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import { expectChange, type Turn } from '@/lib/services/billing/sync/turn';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { getSubscription, type SubscriptionView } from './get-subscription';

/** Null, or the default plan, is no managed plan. */
export async function previewAssignment(
  ctx: Context,
  organizationId: string,
  planKey: string | null,
): Promise<Move> {
  await getOrganization(ctx.db, organizationId);
  const catalog = await getCatalog(ctx);
  if (planKey !== null && findPlan(catalog, planKey)?.archived !== false) {
    const message = `plan: there is no plan "${planKey}", or it is archived`;
    throw new AppError('INVALID_PLAN', message, { details: { field: 'plan' } });
  }
  const rest = { purchase: null, effectiveAt: ctx.clock.now(), renewsAt: null, trialDays: 0 };
  return { kind: 'assign', planKey: planKey ?? catalog.defaultPlanKey, ...rest };
}

/**
 * Puts the organization on a plan with no subscription behind it. One that it has ends at once,
 * and its unused time becomes credit. The default plan is not managed: the customer can leave it.
 * Null only ends a managed plan, and leaves a subscription alone.
 */
export async function assignManagedPlan(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  planKey: string | null,
): Promise<SubscriptionView> {
  const move = await previewAssignment(ctx, organizationId, planKey);
  const toDefault = move.planKey === (await getCatalog(ctx)).defaultPlanKey;

  await withLease(ctx, organizationId, async (lease) => {
    const had = await getSubscription(ctx, organizationId);
    if (planKey === null && !had.managed) return;
    const assign = (): Promise<void> => recordAssignment(ctx, actor, had, move.planKey, toDefault);
    const asksStripe = ctx.stripe && had.stripeCustomerId !== null && !(toDefault && had.managed);
    if (!asksStripe && !(toDefault && had.subscribed)) return assign();
    await withGateway(ctx, async (gateway) => {
      const turn = { ...gateway, ...lease, ctx, actor };
      const snapshot = await closeCheckoutsAndSync(turn);
      await expectChange(turn);
      if (toDefault) await endSubscriptions(turn, snapshot);
      await assign();
      // Any sync ends a managed organization's subscription, so a crash here is repaired too.
      if (!toDefault) await sync(turn);
    });
  });
  return getSubscription(ctx, organizationId);
}

async function endSubscriptions(turn: Turn, { subscriptions, invoices }: Snapshot): Promise<void> {
  await applySteps(
    turn,
    subscriptions.filter(isLive).flatMap((live) => endAtOnce(invoices, live)),
  );
  if ((await sync(turn)).live) {
    throw new AppError(
      'STRIPE_UNAVAILABLE',
      'Stripe refused to end the subscription. The log has its reason.',
    );
  }
}

function recordAssignment(
  ctx: Context,
  actor: Actor,
  had: SubscriptionView,
  planKey: string,
  toDefault: boolean,
): Promise<void> {
  const { organizationId } = had;
  return changeBillingRecords(ctx, actor, organizationId, async (tx, { payer }) => {
    const now = ctx.clock.now();
    await tx.payer.update({
      where: { organizationId },
      data: {
        managedPlanKey: toDefault ? null : planKey,
        managedSince: toDefault ? null : (payer?.managedSince ?? now),
      },
    });
    if (!tellsCustomer({ ...had, planKey: had.plan.key }, planKey)) return;
    const data = {
      plan: planKey,
      previous_plan: had.plan.key,
      managed: !toDefault,
      subscription_ended: had.subscribed,
    };
    await publishNotice(ctx, tx, { type: 'plan_assigned', organizationId, data });
  });
}
