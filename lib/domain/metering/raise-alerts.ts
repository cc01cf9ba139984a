import {
  BUDGET_THRESHOLDS,
  QUOTA_THRESHOLDS,
  thresholdsReached,
  type Alert,
  REFUSAL_THRESHOLDS,
  type Refusal,
  lapsesAt,
} from '@/lib/domain/alerts';
import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Problem } from '@/lib/domain/errors';
import { centsToNanos, nanosToCents } from '@/lib/domain/money';
import { LEVEL } from './buckets';
import type { Footing } from './footing';
import type { Measured } from './measure';
import { addedCharge, reservedCharge } from './spend';
import { alertAtCeiling, ceilingOf, leavesNextToNothing } from './stops';
import type { UsageBook } from './usage-book';

export function raiseQuotaAlerts(book: UsageBook, footing: Footing): void {
  const { meter, period } = footing;
  const limit = book.reach(meter, footing);
  if (limit === null) return;
  const used = book.usedIn(footing);
  const bucket = alertBucketOf(footing);
  for (const threshold of thresholdsReached(QUOTA_THRESHOLDS, BigInt(used), BigInt(limit))) {
    book.raise(period, { kind: 'quota', meterKey: meter.key, bucket, threshold, limit, used });
  }
}

export function raiseBudgetAlerts(book: UsageBook, period = book.period): void {
  if (!book.budget) return;
  const limit = book.budget.capCents;
  const spend = book.spendNanos(period.id);
  for (const threshold of thresholdsReached(BUDGET_THRESHOLDS, spend, centsToNanos(limit))) {
    const used = nanosToCents(spend);
    book.raise(period, { kind: 'budget', meterKey: '', bucket: period.id, threshold, limit, used });
  }
}

export function raiseSpendAlerts(book: UsageBook, footing: Footing): void {
  const { period, spendLimitCents } = footing;
  raiseBudgetAlerts(book, period);
  if (spendLimitCents === null) return;
  const used = nanosToCents(book.spendNanos(period.id));
  const alert = alertAtCeiling({ kind: 'spend_limit', cents: spendLimitCents }, period.id);
  if (used >= spendLimitCents) book.raise(period, { ...alert, used });
}

/** A refusal next to a limit is the stop. One that leaves room only tells of something too large. */
export function alertOnRefusal(
  book: UsageBook,
  { footing, units, mode }: Measured,
  { code }: Problem,
  subject: Refusal['subject'],
): void {
  if (mode !== 'live') return;
  const { meter, period } = footing;
  if (code === 'PLAN_QUOTA_EXCEEDED' && book.left(footing) > 0) {
    const { live, test } = book.heldIn(footing);
    const [limit, used] = [book.reach(meter, footing) ?? 0, book.usedIn(footing)];
    const alert = tooLarge({ meterKey: meter.key, bucket: alertBucketOf(footing), limit, used });
    book.raise(period, alert, { subject, wanted: units, held: live + test });
  }
  if (code !== 'BUDGET_HARD_CAP_HIT' && code !== 'SPEND_LIMIT_REACHED') return;
  const ceiling = ceilingOf(book, footing);
  if (!ceiling) return;
  raiseBudgetAlerts(book, period);
  const used = nanosToCents(book.spendNanos(period.id));
  if (leavesNextToNothing(book, ceiling, period.id)) {
    return book.raise(period, { ...alertAtCeiling(ceiling, period.id), used });
  }
  book.raise(period, tooLarge({ meterKey: '', bucket: period.id, limit: ceiling.cents, used }), {
    subject,
    wanted: nanosToCents(addedCharge(book, { footing, units, mode })),
    held: nanosToCents(reservedCharge(book, footing)),
  });
}

function tooLarge(alert: Omit<Alert, 'kind' | 'threshold'>): Alert {
  const passed = thresholdsReached(REFUSAL_THRESHOLDS, BigInt(alert.used), BigInt(alert.limit));
  return { ...alert, kind: 'too_large', threshold: passed.at(-1) ?? 0 };
}

/** Only below half of its limit, so that a gauge which hovers at a threshold warns once. */
export function rearmGaugeAlerts(book: UsageBook, footing: Footing): void {
  const level = book.usedIn(footing);
  for (const alert of book.alerts) {
    const emptied = alert.meterKey === footing.meter.key && level * 2 < alert.limit;
    if (emptied && lapsesAt(alert, level)) book.lapse(alert);
  }
}

/** After a void. */
export function rearmAlerts(book: UsageBook): void {
  for (const alert of book.alerts) {
    const used = usedNow(book, alert);
    if (used !== undefined && lapsesAt(alert, used)) book.lapse(alert);
  }
}

/** Today's figure for an alert's `used`. Undefined once its day or period is over. */
export function usedNow(book: UsageBook, { meterKey, bucket }: Alert): number | undefined {
  const meter = findMeter(book.catalog, meterKey);
  if (!meter) return bucket === book.period.id ? nanosToCents(book.spendNanos()) : undefined;
  return bucket === alertBucketOf(book.footing(meter)) ? book.used(meter) : undefined;
}

/** A gauge never resets, so its alerts go by the period. */
function alertBucketOf({ bucket, period }: Footing): string {
  return bucket === LEVEL ? period.id : bucket;
}
