import { BUDGET_THRESHOLDS, QUOTA_THRESHOLDS, thresholdsReached } from '@/lib/domain/alerts';
import type { Meter } from '@/lib/domain/catalog/types';
import { centsToNanos, nanosToCents } from '@/lib/domain/money';
import type { Month } from '@/lib/domain/time';
import type { UsageBook } from './usage-book';
import { alertPeriodOf } from './buckets';

export function raiseQuotaAlerts(book: UsageBook, meter: Meter, at: Date): void {
  const { limit } = book.allowance(meter);
  if (limit === null) return;
  const used = book.used(meter, at);
  const period = alertPeriodOf(meter, at);
  for (const threshold of thresholdsReached(QUOTA_THRESHOLDS, BigInt(used), BigInt(limit))) {
    book.raise({ kind: 'quota', meterKey: meter.key, period, threshold, limit, used });
  }
}

/** @param refused whether the cap has just refused usage, which counts as reaching 100% */
export function raiseBudgetAlerts(book: UsageBook, month: Month, refused = false): void {
  if (!book.budget) return;
  const limit = book.budget.capCents;
  const spend = book.spendNanos(month);
  const reached = thresholdsReached(BUDGET_THRESHOLDS, spend, centsToNanos(limit));
  for (const threshold of refused ? [...reached, 100] : reached) {
    const used = nanosToCents(spend);
    book.raise({ kind: 'budget', meterKey: '', period: month, threshold, limit, used });
  }
}
