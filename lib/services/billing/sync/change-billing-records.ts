import { isDeepStrictEqual } from 'node:util';
import { usageSuspensionAt } from '@/lib/domain/billing/invoice';
import { CYCLE_OF, subscriptionInForce } from '@/lib/domain/billing/subscription';
import { findPlan } from '@/lib/domain/catalog/lookup';
import { isoSeconds } from '@/lib/domain/period';
import { isSuspended } from '@/lib/domain/terms';
import type { Json, Transaction } from '@/lib/infra/database/types';
import { recordAudit } from '@/lib/services/audit/record-audit';
import type { Actor } from '@/lib/services/auth/caller';
import { findUnpaidInvoices } from '@/lib/services/billing/invoices/get-payment-problem';
import {
  getSubscription,
  type SubscriptionView,
} from '@/lib/services/billing/subscription/get-subscription';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { publishEvent, type EventData } from '@/lib/services/events/publish-event';
import { lockOrganization } from '@/lib/services/organizations/lock-organization';
import { setStanding } from '@/lib/services/organizations/set-standing';

/**
 * Changes our billing records, and in the same transaction derives the plan in force and the
 * suspension from them, audits the change and announces it.
 */
export function changeBillingRecords(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  write: (tx: Transaction) => Promise<unknown>,
): Promise<void> {
  return ctx.db.$transaction(async (tx) => {
    const organization = await lockOrganization(tx, organizationId);
    const before = await getSubscription(ctx, organizationId, tx);
    await write(tx);

    const now = ctx.clock.now();
    const where = { organizationId };
    const account = await tx.billingAccount.findUniqueOrThrow({ where });
    const live = subscriptionInForce(await tx.subscription.findMany({ where }));
    const paidFor = live && findPlan(await getCatalog(ctx, tx), live.planKey)?.key;
    const otherwise = before.subscribed || before.managed ? null : organization.planKey;
    const planKey = account.managedPlanKey ?? paidFor ?? otherwise;

    const deadlines = (await findUnpaidInvoices(tx, organizationId)).debts
      .filter(({ kind }) => kind === 'usage')
      .map(({ issuedAt }) => usageSuspensionAt(issuedAt ?? now));
    if (live?.status === 'unpaid' && account.managedPlanKey === null) {
      deadlines.push((isSuspended(organization, now) && organization.suspendedAt) || now);
    }
    const [suspendedAt = null] = deadlines.sort((a, b) => a.getTime() - b.getTime());
    await setStanding(ctx, tx, actor, organizationId, { planKey, suspendedAt });
    await announce(ctx, tx, actor, before, await getSubscription(ctx, organizationId, tx));
  });
}

async function announce(
  ctx: Context,
  tx: Transaction,
  actor: Actor,
  before: SubscriptionView,
  after: SubscriptionView,
): Promise<void> {
  const { organizationId } = after;
  if (!isDeepStrictEqual(forAudit(before), forAudit(after))) {
    await recordAudit(ctx, tx, {
      actor,
      organizationId,
      action: 'subscription.changed',
      before: forAudit(before),
      after: forAudit(after),
    });
  }
  if (!isDeepStrictEqual(forEvent(before), forEvent(after))) {
    const data = { ...forEvent(after), previous_plan: before.plan.key };
    await publishEvent(ctx, tx, { type: 'subscription_updated', organizationId, data });
  }
}

function forEvent(
  view: SubscriptionView,
): Omit<EventData['subscription_updated'], 'previous_plan'> {
  return {
    plan: view.plan.key,
    status: view.status,
    billing_cycle: CYCLE_OF[view.interval],
    seats: view.seats,
    current_period_end: view.subscribed ? isoSeconds(view.period.end) : null,
    cancel_at: view.cancelAt && isoSeconds(view.cancelAt),
  };
}

/** Without the period, so that a plain renewal leaves no entry. */
function forAudit(view: SubscriptionView): Json {
  const { current_period_end, ...terms } = forEvent(view);
  const next = view.scheduledChange;
  return {
    ...terms,
    managed: view.managed,
    scheduled_change: next && {
      plan: next.planKey,
      billing_cycle: CYCLE_OF[next.interval],
      seats: next.seats,
    },
  };
}
