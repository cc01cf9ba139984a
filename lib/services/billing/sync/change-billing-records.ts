import { isDeepStrictEqual } from 'node:util';
import { backingOf } from '@/lib/domain/billing/change-terms';
import { suspensionAt } from '@/lib/domain/billing/debts';
import { CYCLE_OF, subscriptionInForce, type Purchase } from '@/lib/domain/billing/subscription';
import { findPlan, planInForce } from '@/lib/domain/catalog/lookup';
import { readTenure, type Tenure } from '@/lib/domain/tenure';
import { isoSeconds } from '@/lib/domain/time';
import { isSuspended } from '@/lib/domain/terms';
import type { Json, Subscription, Transaction } from '@/lib/infra/database/types';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import { findUnpaidInvoices } from '@/lib/services/billing/invoices/get-payment-problem';
import {
  readBillingRecords,
  toSubscriptionView,
  type BillingRecords,
  type SubscriptionView,
} from '@/lib/services/billing/subscription/get-subscription';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { publishNotice, type NoticeData } from '@/lib/services/accounts/notices/publish-notice';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { setStanding } from '@/lib/services/catalog/terms/set-standing';
import { alignPeriods } from '@/lib/services/metering/periods/align-periods';
import { keepRunningPeriod } from '@/lib/services/metering/periods/store-periods';

/**
 * Changes our billing records, and in the same transaction derives the plan in force and the
 * suspension from them, audits the change and announces it. The organization's usage waits
 * meanwhile, so `write` is handed the records that have already been read.
 */
export function changeBillingRecords(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  write: (tx: Transaction, stored: BillingRecords) => Promise<unknown>,
): Promise<void> {
  return ctx.db.$transaction(async (tx) => {
    const organization = await lockOrganization(tx, organizationId);
    const catalog = await getCatalog(ctx, tx);
    const stored = await readBillingRecords(tx, organizationId);
    const before = toSubscriptionView(catalog, organization, stored, ctx.clock.now());
    await write(tx, stored);

    const now = ctx.clock.now();
    const records = await readBillingRecords(tx, organizationId);
    const managedPlanKey = records.payer?.managedPlanKey ?? null;
    const live = subscriptionInForce(records.subscriptions);
    const paidFor = live && findPlan(catalog, live.planKey)?.key;
    const otherwise = before.subscribed || before.managed ? null : organization.planKey;
    const planKey = managedPlanKey ?? paidFor ?? otherwise;

    const { debts } = await findUnpaidInvoices(tx, organizationId);
    const since = (isSuspended(organization, now) && organization.suspendedAt) || now;
    const givenUpAt = live?.status === 'unpaid' && managedPlanKey === null ? since : null;
    const standing = { planKey, suspendedAt: suspensionAt(debts, givenUpAt, now) };
    const source = { subscription: live, managedSince: records.payer?.managedSince ?? null };
    const paymentRequired = debts.some(
      ({ interim, failedAt }) => interim !== null && failedAt !== null,
    );
    const backing = {
      ...backingOf(planInForce(catalog, planKey), source, paymentRequired),
      ...(await readFeeOutlook(tx, managedPlanKey === null ? live : undefined)),
    };
    const terms = await setStanding(ctx, tx, actor, organization, { ...standing, backing });
    if (terms.tenure.number !== readTenure(organization.tenure).number) {
      await alignPeriods(ctx, tx, organizationId, terms, new Date(terms.tenure.sinceMs));
      // What a cancellation leaves to bill needs a statement, even if no more usage comes.
      if (before.subscribed && !live) await keepRunningPeriod(ctx, tx, organizationId);
    }
    const after = toSubscriptionView(catalog, { ...organization, ...standing }, records, now);
    await announce(ctx, tx, actor, before, after);
  });
}

async function readFeeOutlook(
  tx: Transaction,
  live: Subscription | undefined,
): Promise<Pick<Tenure, 'feeWaits' | 'successor'>> {
  if (!live) return { feeWaits: false, successor: null };
  const { organizationId, stripeSubscriptionId, periodStart, periodEnd, cancelAt } = live;
  const renewal = { organizationId, stripeSubscriptionId, periodEnd: { gt: periodStart } };
  const feeWaits =
    live.status === 'unpaid' &&
    (await tx.invoice.count({ where: { ...renewal, kind: 'subscription', status: 'draft' } })) > 0;
  if (cancelAt && cancelAt <= periodEnd)
    return { feeWaits, successor: { planKey: null, seats: 1 } };
  const next = live.scheduledChange as Purchase | null;
  return { feeWaits, successor: next && { planKey: next.planKey, seats: next.seats } };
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
  if (!isDeepStrictEqual(forNotice(before), forNotice(after))) {
    const data = { ...forNotice(after), previous_plan: before.plan.key };
    await publishNotice(ctx, tx, { type: 'subscription_updated', organizationId, data });
  }
}

function forNotice(
  view: SubscriptionView,
): Omit<NoticeData['subscription_updated'], 'previous_plan'> {
  return {
    plan: view.plan.key,
    status: view.status,
    billing_cycle: CYCLE_OF[view.interval],
    seats: view.seats,
    current_period_end: view.subscribed ? isoSeconds(view.span.end) : null,
    cancel_at: view.cancelAt && isoSeconds(view.cancelAt),
  };
}

/** Without the period, so that a plain renewal leaves no entry. */
function forAudit(view: SubscriptionView): Json {
  const { current_period_end, ...terms } = forNotice(view);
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
