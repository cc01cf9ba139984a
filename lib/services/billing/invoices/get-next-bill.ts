import {
  statementLines,
  sumCents,
  totalCentsOf,
  type StatementLine,
} from '@/lib/domain/billing/statement';
import type { Catalog } from '@/lib/domain/catalog/types';
import { addMonths, closesAt, monthOf, type Month } from '@/lib/domain/time';
import { readUnclosedMonths } from '@/lib/services/billing/statements/read-unclosed-months';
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
  /** This month's charges so far, which get an invoice of their own at `dueAt`. */
  usage: { month: Month; lines: StatementLine[]; totalCents: number; dueAt: Date };
  /** From earlier months: too small to charge, or not invoiced yet. */
  earlierUsageCents: number;
  creditCents: number;
  /** All of the above, less credit, and never below zero. */
  totalCents: number;
}

export async function getNextBill(ctx: Context, organizationId: string): Promise<NextBill> {
  const subscription = await getSubscription(ctx, organizationId);
  const catalog = await getCatalog(ctx);
  const month = monthOf(ctx.clock.now());
  const statements = await ctx.db.statement.findMany({
    where: { organizationId, status: { in: ['pending', 'carried'] }, carriedTo: null },
    omit: { lines: true },
  });
  const open = [...(await readUnclosedMonths(ctx.db, organizationId, addMonths(month, 1)))];
  const linesOf = (wanted: (unclosed: Month) => boolean): StatementLine[] =>
    open
      .flatMap(([unclosed, counters]) =>
        wanted(unclosed) ? statementLines(catalog, counters) : [],
      )
      .filter(({ billedUnits }) => billedUnits > 0);
  const lines = linesOf((unclosed) => unclosed === month);
  const earlierUsageCents =
    totalCentsOf(...statements) + sumCents(linesOf((unclosed) => unclosed < month));

  const renewal = renewalOf(catalog, subscription);
  const usage = { month, lines, totalCents: sumCents(lines), dueAt: closesAt(month) };
  const bill = { renewal, usage, earlierUsageCents, creditCents: subscription.creditCents };
  return { ...bill, totalCents: projectBill(bill, usage.totalCents) };
}

function renewalOf(catalog: Catalog, subscription: SubscriptionView): NextBill['renewal'] {
  const { plan, period, cancelAt } = subscription;
  if (!subscription.subscribed || (cancelAt && cancelAt <= period.end)) return null;
  const same = describePurchase(catalog, { ...subscription, planKey: plan.key });
  return { ...(subscription.scheduledChange ?? same), dueAt: period.end };
}

/** The bill's total if this month's usage charges come to `usageCents`. */
export function projectBill(bill: Omit<NextBill, 'totalCents'>, usageCents: number): number {
  const { renewal, earlierUsageCents, creditCents } = bill;
  return Math.max(0, (renewal?.priceCents ?? 0) + usageCents + earlierUsageCents - creditCents);
}
