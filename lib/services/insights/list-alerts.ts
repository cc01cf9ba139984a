import { outlookBehind } from '@/lib/domain/forecast/early-warnings';
import { asOfNow } from '@/lib/domain/metering/current-alerts';
import { describeAlert, type AlertText } from '@/lib/domain/notifications/describe-alert';
import type { PeriodId } from '@/lib/domain/periods/period';
import type { Context } from '@/lib/services/context';
import { type RaisedAlert, isForecastAlert, isSpendAlert } from '@/lib/domain/alerts';
import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import type { Forecast } from '@/lib/domain/forecast/forecast';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { dayOf, daysIn } from '@/lib/domain/time';
import { hasRole } from '@/lib/domain/roles';
import { isSystemAdmin, type Caller } from '@/lib/services/accounts/caller';
import { getPeriod } from '@/lib/services/metering/periods/read-periods';
import { forecastFor } from './forecast/get-forecast';
import { readBook } from '@/lib/services/metering/read-book';

export interface StoredAlert extends RaisedAlert {
  id: string;
  createdAt: Date;
  /** What it said when it fired. Null for an alert of the first release. */
  text: AlertText | null;
}

export type DescribedAlert = StoredAlert & AlertText;

export interface CurrentAlert extends DescribedAlert {
  /** Null when it is about spend. */
  meter: Meter | null;
  /** It, `used` and `limit` are as of now, not as of `createdAt`. */
  percentUsed: number;
}

export interface AlertFilter {
  /** Spend is for the billing role and above. */
  includeBudget: boolean;
}

export function alertsVisibleTo(caller: Caller): AlertFilter {
  const trusted = caller.type === 'service' || isSystemAdmin(caller);
  return { includeBudget: trusted || hasRole(caller.role, 'billing') };
}

const SEVERITIES: AlertText['severity'][] = ['critical', 'warning', 'info'];

/**
 * The alerts that still hold, most urgent first: for each meter and for spend, the highest
 * threshold reached under today's limit, and the early warning while the forecast bears it out.
 */
export async function listCurrentAlerts(
  ctx: Context,
  organizationId: string,
  filter: AlertFilter,
): Promise<CurrentAlert[]> {
  const book = await readBook(ctx, organizationId);
  const buckets = [book.period.id, dayOf(book.now)];
  const stored = await readAlerts(ctx, { organizationId, bucket: { in: buckets } }, filter);
  const forecast = stored.some(isForecastAlert) ? await forecastFor(ctx, book) : undefined;
  const highest = new Map<string, CurrentAlert>();
  for (const alert of stored) {
    const subject = `${alert.kind} ${alert.meterKey}`;
    const current = describeNow(book, alert, forecast);
    if (current && current.threshold > (highest.get(subject)?.threshold ?? -1))
      highest.set(subject, current);
  }
  return [...highest.values()].sort(
    (a, b) =>
      SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
      b.percentUsed - a.percentUsed,
  );
}

/** Every alert of a period as it was raised, newest first. */
export async function listAlertHistory(
  ctx: Context,
  organizationId: string,
  periodId: PeriodId | undefined,
  filter: AlertFilter,
): Promise<DescribedAlert[]> {
  const book = await readBook(ctx, organizationId);
  const period = await getPeriod(ctx, organizationId, periodId);
  const buckets = [period.id, ...daysIn(period)];
  const stored = await readAlerts(ctx, { organizationId, bucket: { in: buckets } }, filter);
  return stored.map((alert) => ({ ...alert, ...textAsRaised(book, alert) }));
}

export function textAsRaised(book: UsageBook, alert: StoredAlert): AlertText {
  return alert.text ?? describeAlert(book, alert);
}

export async function readAlerts(
  ctx: Context,
  where: { organizationId: string; id?: string; bucket?: { in: string[] } },
  { includeBudget }: AlertFilter = { includeBudget: true },
): Promise<StoredAlert[]> {
  const rows = await ctx.db.alert.findMany({
    where,
    omit: { organizationId: true },
    orderBy: [{ createdAt: 'desc' }, { threshold: 'desc' }, { round: 'desc' }, { limit: 'desc' }],
  });
  return rows
    .filter((row) => includeBudget || !isSpendAlert(row))
    .map((row) => ({
      ...row,
      limit: Number(row.limit),
      used: Number(row.used),
      text: row.text as AlertText | null,
    }));
}

function describeNow(
  book: UsageBook,
  alert: StoredAlert,
  forecast?: Forecast,
): CurrentAlert | undefined {
  const now = asOfNow(book, alert);
  if (!now) return undefined;
  const text =
    alert.kind === 'too_large' ? textAsRaised(book, alert) : describeAlert(book, now, alert);
  const message = isForecastAlert(alert)
    ? forecast && outlookBehind(alert, forecast)
    : text.message;
  if (message === undefined) return undefined;
  const meter = findMeter(book.catalog, alert.meterKey) ?? null;
  const percentUsed = now.limit === 0 ? 100 : Math.floor((now.used / now.limit) * 1000) / 10;
  return { ...alert, ...now, ...text, message, meter, percentUsed };
}
