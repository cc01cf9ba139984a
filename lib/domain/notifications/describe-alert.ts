import type { Alert } from '@/lib/domain/alerts';
import { blockingCapCents, type Budget } from '@/lib/domain/budget';
import type { Meter, Policy } from '@/lib/domain/catalog/types';
import { formatCents, formatNumber } from '@/lib/domain/format';
import { describePrice } from '@/lib/domain/pricing/price';
import type { Allowance } from '@/lib/domain/terms';

export interface AlertText {
  /** `critical` means that usage is being refused. */
  severity: 'info' | 'warning' | 'critical';
  title: string;
  message: string;
  /** The portal page with the remedy. */
  actionPath: string;
}

export function isBudgetAlert({ kind }: Pick<Alert, 'kind'>): boolean {
  return kind === 'budget' || kind === 'budget_forecast';
}

export function isForecastAlert({ kind }: Pick<Alert, 'kind'>): boolean {
  return kind === 'quota_forecast' || kind === 'budget_forecast';
}

/** @param capped whether a cap is refusing billed usage */
export function describeQuotaAlert(
  alert: Alert,
  meter: Meter,
  allowance: Allowance,
  capped: boolean,
): AlertText {
  const { threshold, used, limit } = alert;
  const span = { monthly: 'monthly ', daily: 'daily ', gauge: '' }[meter.kind];
  const consequences: Record<Policy, string> = {
    hard_limit: 'Usage past the allowance is refused.',
    warn: 'Usage past the allowance is still allowed, free of charge.',
    bill: capped
      ? 'Usage past the allowance is refused until the spending cap is raised.'
      : `Usage past the allowance is billed at ${describePrice(allowance.price)}.`,
  };
  const reached =
    threshold < 100
      ? `${threshold}% of the ${span}allowance is used`
      : `the ${span}allowance is used up`;
  return {
    severity: severityOf(alert, allowance.policy === 'hard_limit'),
    title: `${meter.name}: ${isForecastAlert(alert) ? `the ${span}allowance is likely to run out` : reached}`,
    message: `${formatNumber(used)} of ${formatNumber(limit)} ${meter.unit} used. ${consequences[allowance.policy]}`,
    actionPath: '/dashboard/plan',
  };
}

export function describeBudgetAlert(alert: Alert, budget: Budget | null): AlertText {
  const { threshold, used, limit } = alert;
  const blocks = blockingCapCents(budget) !== null;
  const cap = `the ${formatCents(limit)} ${blocks ? 'cap' : 'budget'}`;
  const reached = `Spend has reached ${threshold < 100 ? `${threshold}% of ` : ''}${cap}`;
  const consequence = blocks
    ? 'Billed usage that would pass the cap is refused until the cap is raised or the month ends.'
    : 'This budget only alerts: usage goes on, and is billed.';
  return {
    severity: severityOf(alert, blocks),
    title: isForecastAlert(alert) ? `Spend is likely to reach ${cap}` : reached,
    message: `${formatCents(used)} of ${formatCents(limit)} spent. ${consequence}`,
    actionPath: '/dashboard/budget',
  };
}

function severityOf(alert: Alert, blocks: boolean): AlertText['severity'] {
  if (alert.threshold <= 50) return 'info';
  return blocks && alert.threshold === 100 && !isForecastAlert(alert) ? 'critical' : 'warning';
}
