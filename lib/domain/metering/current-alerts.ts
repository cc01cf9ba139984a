import {
  QUOTA_THRESHOLDS,
  type Alert,
  isForecastAlert,
  thresholdsReached,
  covers,
} from '@/lib/domain/alerts';
import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import { usedNow } from './raise-alerts';
import { ceilingOf, isReached } from './stops';
import type { UsageBook } from './usage-book';

/**
 * A raised alert with today's figures, or undefined when they no longer bear it out. Whether the
 * forecast still bears out an early warning is for the caller to ask.
 */
export function asOfNow(book: UsageBook, alert: Alert & { lapsed: boolean }): Alert | undefined {
  const meter = findMeter(book.catalog, alert.meterKey);
  const limit = meter ? book.reach(meter) : spendLimitOf(book, alert);
  const used = usedNow(book, alert);
  if (alert.lapsed || meter?.archived || used === undefined) return undefined;
  if (limit === null || (limit === 0 && alert.kind !== 'spend_limit')) return undefined;
  const now = { ...alert, used, limit };
  const outdated = !covers(alert, limit);
  if (isForecastAlert(alert)) return outdated ? undefined : now;

  const ceiling = meter ? null : ceilingOf(book);
  const stopped = ceiling?.cents === limit && isReached(book, ceiling);
  if (alert.kind === 'too_large')
    return outdated || stopped || used >= limit || used < alert.used ? undefined : now;
  if (!stopped && used * 100 < limit * alert.threshold) return undefined;
  // A limit that was lowered since may have put usage past a higher threshold.
  const reached = meter ? thresholdsReached(QUOTA_THRESHOLDS, BigInt(used), BigInt(limit)) : [];
  return { ...now, threshold: Math.max(alert.threshold, ...reached) };
}

/** Whether the note that an event was too large for the meter's allowance still holds. */
export function hasRefusedTooLarge(book: UsageBook, meter: Meter): boolean {
  return book.alerts.some(
    (alert) => alert.kind === 'too_large' && alert.meterKey === meter.key && asOfNow(book, alert),
  );
}

function spendLimitOf(book: UsageBook, { kind }: Alert): number | null {
  if (kind === 'budget' || kind === 'budget_forecast') return book.budget?.capCents ?? null;
  const ceiling = ceilingOf(book);
  return ceiling && (kind === 'too_large' || ceiling.kind !== 'cap') ? ceiling.cents : null;
}
