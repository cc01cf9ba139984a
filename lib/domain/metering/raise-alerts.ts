import { BUDGET_THRESHOLDS, QUOTA_THRESHOLDS, thresholdsReached } from '@/lib/domain/alerts';
import type { Meter } from '@/lib/domain/catalog/types';
import { centsToNanos, nanosToCents } from '@/lib/domain/money';
import type { Month } from '@/lib/domain/period';
import type { Account } from './account';
import { alertPeriodOf } from './periods';

export function raiseQuotaAlerts(account: Account, meter: Meter, at: Date): void {
  const { limit } = account.allowance(meter);
  if (limit === null) return;
  const used = account.used(meter, at);
  const period = alertPeriodOf(meter, at);
  for (const threshold of thresholdsReached(QUOTA_THRESHOLDS, BigInt(used), BigInt(limit))) {
    account.raise({ kind: 'quota', meterKey: meter.key, period, threshold, limit, used });
  }
}

/** @param refused whether the cap has just refused usage, which counts as reaching 100% */
export function raiseBudgetAlerts(account: Account, month: Month, refused = false): void {
  if (!account.budget) return;
  const limit = account.budget.capCents;
  const spend = account.spendNanos(month);
  const reached = thresholdsReached(BUDGET_THRESHOLDS, spend, centsToNanos(limit));
  for (const threshold of refused ? [...reached, 100] : reached) {
    const used = nanosToCents(spend);
    account.raise({ kind: 'budget', meterKey: '', period: month, threshold, limit, used });
  }
}
