import { sumCents, type StatementLine } from '@/lib/domain/billing/statement';
import type { Catalog } from '@/lib/domain/catalog/types';
import { closesAt, type UsagePeriod } from '@/lib/domain/periods/period';
import { readUnbilled } from '@/lib/services/billing/statements/read-unbilled';
import {
  describePurchase,
  getSubscription,
  type SubscriptionView,
  type UpcomingPurchase,
} from '@/lib/services/billing/subscription/get-subscription';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';

export interface NextBill {
  /** The next subscription fee, after any downgrade. Null when nothing renews. */
  renewal: (UpcomingPurchase & { dueAt: Date }) | null;
  /** This period's charges so far. What interim invoices have not billed gets an invoice at `dueAt`. */
  usage: {
    period: UsagePeriod;
    lines: StatementLine[];
    totalCents: number;
    interimCents: number;
    dueAt: Date;
  };
  /** Corrections of earlier periods, and the use of an unpaid renewal. They go on the same invoice. */
  adjustments: StatementLine[];
  /** From earlier periods: too small to charge, or not invoiced yet. Below zero for credit. */
  earlierUsageCents: number;
  creditCents: number;
  /** All of the above, less credit, and never below zero. */
  totalCents: number;
}

export async function getNextBill(ctx: Context, organizationId: string): Promise<NextBill> {
  const subscription = await getSubscription(ctx, organizationId);
  const catalog = await getCatalog(ctx);
  const { running, totalCents } = await readUnbilled(ctx, organizationId);
  const lines = running.lines.filter(
    ({ kind, billedUnits }) => kind === 'usage' && billedUnits > 0,
  );
  const { period, interimCents } = running;
  const usage = {
    period,
    lines,
    interimCents,
    totalCents: sumCents(lines),
    dueAt: closesAt(period),
  };
  const adjustments = running.lines.filter(({ kind }) => kind !== 'usage');
  const earlierUsageCents = totalCents + interimCents - running.usageCents;
  const renewal = renewalOf(catalog, subscription);
  const bill = {
    renewal,
    usage,
    adjustments,
    earlierUsageCents,
    creditCents: subscription.creditCents,
  };
  return { ...bill, totalCents: projectBill(bill, usage.totalCents) };
}

function renewalOf(catalog: Catalog, subscription: SubscriptionView): NextBill['renewal'] {
  const { plan, span, cancelAt } = subscription;
  if (!subscription.subscribed || (cancelAt && cancelAt <= span.end)) return null;
  const same = describePurchase(catalog, { ...subscription, planKey: plan.key });
  return { ...(subscription.scheduledChange ?? same), dueAt: span.end };
}

/** The usage invoice if this period's charges come to `usageCents`. Below zero, it is credit that waits. */
export function usageInvoiceCents(
  { usage, adjustments, earlierUsageCents }: Omit<NextBill, 'totalCents'>,
  usageCents = usage.totalCents,
): number {
  return usageCents - usage.interimCents + sumCents(adjustments) + earlierUsageCents;
}

/** The bill's total if this period's usage charges come to `usageCents`. */
export function projectBill(bill: Omit<NextBill, 'totalCents'>, usageCents: number): number {
  const invoices =
    (bill.renewal?.priceCents ?? 0) + Math.max(0, usageInvoiceCents(bill, usageCents));
  return Math.max(0, invoices - bill.creditCents);
}
