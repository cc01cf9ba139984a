import { BUDGET_THRESHOLDS, QUOTA_THRESHOLDS, thresholdsReached } from '@/lib/domain/alerts';
import { centsToNanos, nanosToCents } from '@/lib/domain/money';
import { LEVEL } from './buckets';
import type { Footing } from './footing';
import type { UsageBook } from './usage-book';

export function raiseQuotaAlerts(book: UsageBook, footing: Footing): void {
  const { meter, period } = footing;
  const limit = book.reach(meter, footing);
  if (limit === null) return;
  const used = book.usedIn(footing);
  // A gauge never resets, so its alerts go by the period.
  const bucket = footing.bucket === LEVEL ? period.id : footing.bucket;
  for (const threshold of thresholdsReached(QUOTA_THRESHOLDS, BigInt(used), BigInt(limit))) {
    book.raise(period, { kind: 'quota', meterKey: meter.key, bucket, threshold, limit, used });
  }
}

/** @param refused whether the cap has just refused usage, which counts as reaching 100% */
export function raiseBudgetAlerts(book: UsageBook, period = book.period, refused = false): void {
  if (!book.budget) return;
  const limit = book.budget.capCents;
  const spend = book.spendNanos(period.id);
  const reached = thresholdsReached(BUDGET_THRESHOLDS, spend, centsToNanos(limit));
  for (const threshold of refused ? [...reached, 100] : reached) {
    const used = nanosToCents(spend);
    book.raise(period, { kind: 'budget', meterKey: '', bucket: period.id, threshold, limit, used });
  }
}
