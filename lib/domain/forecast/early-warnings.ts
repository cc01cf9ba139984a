import type { Alert } from '@/lib/domain/alerts';
import { nanosToCents } from '@/lib/domain/money';
import type { Forecast } from './forecast';

/** A warning fires once a month, so it is not spent on a guess from a day or two. */
const MIN_EVIDENCE_DAYS = 3;

/** An alert for each allowance and cap that the forecast crosses, and that has not run out yet. */
export function earlyWarnings({ month, meters, spend }: Forecast, now: Date): Alert[] {
  const known = meters.filter(
    ({ historyDays, projected }) =>
      projected > 0 && Math.max(historyDays, now.getUTCDate() - 1) >= MIN_EVIDENCE_DAYS,
  );
  const warning = { bucket: month, threshold: 100 };
  const alerts = known.flatMap(({ meter, outlook, limit, used }): Alert[] =>
    meter.kind === 'monthly' && outlook === 'will_exceed' && limit !== null
      ? [{ ...warning, kind: 'quota_forecast', meterKey: meter.key, limit, used }]
      : [],
  );
  const charged = known.some(({ projectedChargeNanos }) => projectedChargeNanos > 0n);
  if (charged && spend.outlook === 'will_exceed' && spend.capCents !== null) {
    const used = nanosToCents(spend.usedNanos);
    alerts.push({ ...warning, kind: 'budget_forecast', meterKey: '', limit: spend.capCents, used });
  }
  return alerts;
}
