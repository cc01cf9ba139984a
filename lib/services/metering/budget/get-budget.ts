import { BUDGET_THRESHOLDS } from '@/lib/domain/alerts';
import { blockingCapCents, type Budget } from '@/lib/domain/budget';
import { isReached } from '@/lib/domain/metering/stops';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import type { Context } from '@/lib/services/context';
import { readBook } from '@/lib/services/metering/read-book';

export interface BudgetStatus {
  budget: Budget | null;
  spendNanos: bigint;
  /** Thresholds that have fired in this period for the cap as it is now. */
  alertsSent: number[];
  nextThreshold: number | null;
  /** Whether the cap blocks, and spend has reached it. */
  stopped: boolean;
}

export async function getBudget(ctx: Context, organizationId: string): Promise<BudgetStatus> {
  return budgetStatus(await readBook(ctx, organizationId));
}

export function budgetStatus(book: UsageBook): BudgetStatus {
  const { budget, period } = book;
  const alertsSent = BUDGET_THRESHOLDS.filter(
    (threshold) =>
      budget &&
      book.hasRaised({
        kind: 'budget',
        meterKey: '',
        bucket: period.id,
        threshold,
        limit: budget.capCents,
      }),
  );
  const cents = blockingCapCents(budget);
  const next = BUDGET_THRESHOLDS.find((threshold) => !alertsSent.includes(threshold));
  return {
    budget,
    spendNanos: book.spendNanos(),
    alertsSent,
    nextThreshold: (budget && next) ?? null,
    stopped: cents !== null && isReached(book, { kind: 'cap', cents }),
  };
}
