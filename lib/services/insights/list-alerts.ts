import { QUOTA_THRESHOLDS, thresholdsReached, type Alert } from '@/lib/domain/alerts';
import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import type { Forecast, MeterForecast, SpendForecast } from '@/lib/domain/forecast/forecast';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { storedMeter } from '@/lib/domain/metering/events';
import { nanosToCents } from '@/lib/domain/money';
import {
  describeBudgetAlert,
  describeQuotaAlert,
  isBudgetAlert,
  isForecastAlert,
  type AlertText,
} from '@/lib/domain/notifications/describe-alert';
import { dayOf } from '@/lib/domain/time';
import { hasRole } from '@/lib/domain/roles';
import { isSystemAdmin, type Caller } from '@/lib/services/accounts/caller';
import { budgetStatus } from '@/lib/services/metering/budget/get-budget';
import type { Context } from '@/lib/services/context';
import { forecastFor } from './forecast/get-forecast';
import { readBook } from '@/lib/services/metering/read-book';

export interface StoredAlert extends Alert {
  id: string;
  createdAt: Date;
}

export type DescribedAlert = StoredAlert & AlertText;

export interface CurrentAlert extends DescribedAlert {
  /** Null for the budget. */
  meter: Meter | null;
  /** `used`, `limit` and the text are as of now, not as of `createdAt`. */
  percentUsed: number;
}

export interface AlertFilter {
  /** The budget is for the billing role and above. */
  includeBudget: boolean;
}

export function alertsVisibleTo(caller: Caller): AlertFilter {
  const trusted = caller.type === 'service' || isSystemAdmin(caller);
  return { includeBudget: trusted || hasRole(caller.role, 'billing') };
}

const SEVERITIES: AlertText['severity'][] = ['critical', 'warning', 'info'];

/**
 * The alerts that still hold, most urgent first: for each meter and the budget, the highest
 * threshold reached under today's limit, and the early warning while the forecast bears it out.
 */
export async function listCurrentAlerts(
  ctx: Context,
  organizationId: string,
  filter: AlertFilter,
): Promise<CurrentAlert[]> {
  const book = await readBook(ctx, organizationId);
  const periods = [book.period.id, dayOf(book.now)];
  const stored = await readAlerts(ctx, { organizationId, bucket: { in: periods } }, filter);
  const forecast = stored.some(isForecastAlert)
    ? await forecastFor(ctx, organizationId, book)
    : undefined;
  const highest = new Map<string, CurrentAlert>();
  for (const alert of stored) {
    const current = asOfNow(book, alert, forecast);
    const subject = `${alert.kind} ${alert.meterKey}`;
    if (current && alert.threshold > (highest.get(subject)?.threshold ?? 0))
      highest.set(subject, current);
  }
  return [...highest.values()].sort(
    (a, b) =>
      SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
      b.percentUsed - a.percentUsed,
  );
}

/** Every alert of a month as it was raised, newest first. */
export async function listAlertHistory(
  ctx: Context,
  organizationId: string,
  month: string,
  filter: AlertFilter,
): Promise<DescribedAlert[]> {
  const book = await readBook(ctx, organizationId);
  const stored = await readAlerts(ctx, { organizationId, bucket: { startsWith: month } }, filter);
  return stored.map((alert) => ({ ...alert, ...describeAlert(book, alert) }));
}

export function describeAlert(book: UsageBook, alert: Alert): AlertText {
  if (isBudgetAlert(alert)) return describeBudgetAlert(alert, book.budget);
  const meter = storedMeter(book, alert.meterKey);
  return describeQuotaAlert(alert, meter, book.allowance(meter), budgetStatus(book).stopped);
}

/** The part of the forecast that an early warning is about. */
export function forecastBehind(
  alert: Alert,
  { spend, meters }: Forecast,
): MeterForecast | SpendForecast | undefined {
  return isBudgetAlert(alert) ? spend : meters.find(({ meter }) => meter.key === alert.meterKey);
}

export async function readAlerts(
  ctx: Context,
  where: { organizationId: string; id?: string; bucket?: { in?: string[]; startsWith?: string } },
  { includeBudget }: AlertFilter = { includeBudget: true },
): Promise<StoredAlert[]> {
  const rows = await ctx.db.alert.findMany({
    where,
    omit: { organizationId: true },
    orderBy: [{ createdAt: 'desc' }, { threshold: 'desc' }, { limit: 'desc' }],
  });
  return rows
    .filter((row) => includeBudget || !isBudgetAlert(row))
    .map((row) => ({ ...row, limit: Number(row.limit), used: Number(row.used) }));
}

function asOfNow(
  book: UsageBook,
  alert: StoredAlert,
  forecast?: Forecast,
): CurrentAlert | undefined {
  const meter = findMeter(book.catalog, alert.meterKey) ?? null;
  const limit = meter ? book.allowance(meter).limit : book.budget?.capCents;
  if (!limit || limit > alert.limit || meter?.archived) return undefined;
  const used = meter ? book.used(meter, book.now) : nanosToCents(book.spendNanos());
  // A limit that was lowered since may have put usage past a higher threshold.
  const reached = meter ? thresholdsReached(QUOTA_THRESHOLDS, BigInt(used), BigInt(limit)) : [];
  const now = { ...alert, used, limit, threshold: Math.max(alert.threshold, ...reached) };
  const percentUsed = Math.floor((used / limit) * 1000) / 10;
  const current = { ...now, ...describeAlert(book, now), meter, percentUsed };
  if (!isForecastAlert(alert)) {
    // Only a gauge can fall back below a threshold.
    return meter && used * 100 < limit * alert.threshold ? undefined : current;
  }
  const behind = forecast && forecastBehind(alert, forecast);
  return behind?.outlook === 'will_exceed'
    ? { ...current, message: behind.recommendation }
    : undefined;
}
