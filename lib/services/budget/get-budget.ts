import { BUDGET_THRESHOLDS } from '@/lib/domain/alerts';
import { blockingCapCents, type Budget } from '@/lib/domain/budget';
import type { Account } from '@/lib/domain/metering/account';
import type { Context } from '@/lib/services/context';
import { readAccount } from '@/lib/services/metering/read-account';

export interface BudgetStatus {
  budget: Budget | null;
  spendNanos: bigint;
  /** Thresholds that have fired this month for the cap as it is now. */
  alertsSent: number[];
  nextThreshold: number | null;
  /** Whether the cap blocks, and has been reached or has refused usage this month. */
  stopped: boolean;
}

export async function getBudget(ctx: Context, organizationId: string): Promise<BudgetStatus> {
  return budgetStatus(await readAccount(ctx, organizationId));
}

export function budgetStatus(account: Account): BudgetStatus {
  const { budget, month } = account;
  const alertsSent = BUDGET_THRESHOLDS.filter(
    (threshold) =>
      budget &&
      account.hasRaised({
        kind: 'budget',
        meterKey: '',
        period: month,
        threshold,
        limit: budget.capCents,
      }),
  );
  const next = BUDGET_THRESHOLDS.find((threshold) => !alertsSent.includes(threshold));
  return {
    budget,
    spendNanos: account.spendNanos(month),
    alertsSent,
    nextThreshold: (budget && next) ?? null,
    stopped: blockingCapCents(budget) !== null && alertsSent.includes(100),
  };
}
