import type { Alert } from '@/lib/domain/alerts';
import { nanosToCents } from '@/lib/domain/money';
import { dayOfPeriod } from '@/lib/domain/periods/moment';
import type { Forecast } from './forecast';
import { recommendForSpend } from './recommendation';

/** A warning fires once a period, so it is not spent on a guess from a day or two. */
const MIN_EVIDENCE_DAYS = 3;

/** An alert for each allowance and limit on spend that the forecast crosses, and that has not run out yet. */
export function earlyWarnings({ now, period, meters, spend }: Forecast): Alert[] {
  const daysOver = dayOfPeriod({ now, period }).day - 1;
  const known = meters.filter(
    ({ historyDays, projected }) =>
      projected > 0 && Math.max(historyDays, daysOver) >= MIN_EVIDENCE_DAYS,
  );
  const warning = { bucket: period.id, threshold: 100 };
  const alerts = known.flatMap(({ meter, outlook, reach, used }): Alert[] =>
    meter.kind === 'monthly' && outlook === 'will_exceed' && reach !== null
      ? [{ ...warning, kind: 'quota_forecast', meterKey: meter.key, limit: reach, used }]
      : [],
  );
  if (!known.some(({ projectedChargeNanos }) => projectedChargeNanos > 0n)) return alerts;
  const used = nanosToCents(spend.usedNanos);
  for (const [kind, limit] of [
    ['budget_forecast', spend.budget],
    ['spend_limit_forecast', spend.spendLimit],
  ] as const) {
    if (limit?.outlook === 'will_exceed')
      alerts.push({ ...warning, kind, meterKey: '', limit: limit.cents, used });
  }
  return alerts;
}

/** What the forecast says of an early warning's subject. Undefined when it no longer bears it out. */
export function outlookBehind(
  { kind, meterKey }: Alert,
  { spend, meters }: Forecast,
): string | undefined {
  const own = meters.find(({ meter }) => meter.key === meterKey);
  if (own) return own.outlook === 'will_exceed' ? own.recommendation : undefined;
  const limit = kind === 'budget_forecast' ? spend.budget : spend.spendLimit;
  return limit?.outlook === 'will_exceed' ? recommendForSpend(spend, limit) : undefined;
}
