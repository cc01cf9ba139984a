import { statementLines, sumCents, type StatementLine } from '@/lib/domain/billing/statement';
import { addMonths, closesAt, monthOf, type Month } from '@/lib/domain/period';
import { readUnclosedMonths } from '@/lib/services/billing/statements/read-unclosed-months';
import {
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
  const waiting = statements.map((statement) => ({
    amountCents: Number(statement.usageCents + statement.carriedInCents),
  }));
  const earlierUsageCents = sumCents([...waiting, ...linesOf((unclosed) => unclosed < month)]);

  const renewal = renewalOf(subscription);
  const usage = { month, lines, totalCents: sumCents(lines), dueAt: closesAt(month) };
  const bill = { renewal, usage, earlierUsageCents, creditCents: subscription.creditCents };
  return { ...bill, totalCents: projectBill(bill, usage.totalCents) };
}

function renewalOf(subscription: SubscriptionView): NextBill['renewal'] {
  const { plan, interval, seats, unitPriceCents, priceCents, period, cancelAt } = subscription;
  if (!subscription.subscribed || (cancelAt && cancelAt <= period.end)) return null;
  const same = {
    planKey: plan.key,
    planName: plan.name,
    interval,
    seats,
    unitPriceCents,
    priceCents,
  };
  return { ...(subscription.scheduledChange ?? same), dueAt: period.end };
}

/** The bill's total if this month's usage charges come to `usageCents`. */
export function projectBill(bill: Omit<NextBill, 'totalCents'>, usageCents: number): number {
  const { renewal, earlierUsageCents, creditCents } = bill;
  return Math.max(0, (renewal?.priceCents ?? 0) + usageCents + earlierUsageCents - creditCents);
}
