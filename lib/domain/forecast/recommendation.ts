import type { Policy } from '@/lib/domain/catalog/types';
import { formatCents, formatCharge, formatDate, formatNumber } from '@/lib/domain/format';
import type { MeterForecast, SpendForecast } from './forecast';
import type { Projection } from './project-month';

type MeterFacts = Omit<MeterForecast, 'recommendation'>;
type SpendFacts = Omit<SpendForecast, 'recommendation'>;

/** @param capped whether a cap is refusing billed usage */
export function recommendForMeter(forecast: MeterFacts, capped: boolean): string {
  const { allowance, limit, used } = forecast;
  if (capped && allowance.policy === 'bill' && limit !== null && used >= limit) {
    return 'Spend has reached the cap, so further usage is refused until the cap is raised or the month ends.';
  }
  return withCaveat(
    meterAdvice(forecast),
    forecast.meter.kind === 'gauge' ? 'enough' : forecast.history,
  );
}

export function recommendForSpend(forecast: SpendFacts): string {
  return withCaveat(spendAdvice(forecast), forecast.history);
}

export function withCaveat(advice: string, history: Projection['history']): string {
  return history === 'short'
    ? `${advice} There is little history yet, so the estimate is rough.`
    : advice;
}

/** Three digits are all that a forecast can claim. */
export function formatRoughly(units: number): string {
  return formatNumber(Number(units.toPrecision(3)));
}

function meterAdvice(forecast: MeterFacts): string {
  const { meter, limit, outlook, runsOutAt, used, projected, projectedChargeNanos } = forecast;
  const allowance = `${formatNumber(limit ?? 0)} ${meter.unit}`;
  if (meter.kind === 'gauge' && outlook !== 'exceeded') {
    return `${formatNumber(used)}${limit === null ? '' : ` of ${formatNumber(limit)}`} ${meter.unit} in use.`;
  }
  const span = meter.kind === 'daily' ? 'today' : 'this month';
  const expectation = `Expect about ${formatRoughly(projected)} ${meter.unit} ${span}`;
  if (outlook === 'exceeded')
    return `The allowance of ${allowance} is used up. ${remedy(forecast)}`;
  if (outlook === 'will_exceed') {
    const when = meter.kind === 'monthly' && runsOutAt ? `around ${formatDate(runsOutAt)}` : span;
    return `At this pace the allowance of ${allowance} runs out ${when}. ${remedy(forecast)}`;
  }
  if (forecast.history === 'none') return 'No recent usage, so there is nothing to forecast.';
  if (outlook === 'at_risk') {
    return `${expectation}, within the allowance of ${allowance}, though heavier use could pass it.`;
  }
  if (outlook === 'on_track') return `${expectation}, within the allowance. No action is needed.`;
  return projectedChargeNanos > 0n
    ? `${expectation}, for about ${formatCharge(projectedChargeNanos)}.`
    : `${expectation}. No action is needed.`;
}

function remedy({ allowance, projectedChargeNanos }: MeterFacts): string {
  const remedies: Record<Policy, string> = {
    hard_limit: 'Usage past it is refused: upgrade to keep going.',
    warn: 'Usage past it is still allowed, free of charge.',
    bill: `Usage past it is billed, about ${formatCharge(projectedChargeNanos)} this month: see whether a larger plan costs less.`,
  };
  return remedies[allowance.policy];
}

function spendAdvice(forecast: SpendFacts): string {
  const { outlook, blocks, runsOutAt, uncappedNanos, capCents } = forecast;
  const cap = `the ${blocks ? 'cap' : 'budget'} of ${formatCents(capCents ?? 0)}`;
  const expectation = `Expect about ${formatCharge(uncappedNanos)} in usage charges this month`;
  if (outlook === 'exceeded') {
    return blocks
      ? `Spend has reached ${cap}, so billed usage is refused until the cap is raised or the month ends.`
      : `Spend has reached ${cap}. ${expectation}.`;
  }
  if (outlook === 'will_exceed' && runsOutAt) {
    const crossing = `At this pace spend reaches ${cap} around ${formatDate(runsOutAt)}`;
    return blocks
      ? `${crossing}, and billed usage stops. The whole month would take about ${formatCharge(uncappedNanos)}.`
      : `${crossing}. ${expectation}.`;
  }
  if (outlook === 'at_risk') return `${expectation}, though heavier use could reach ${cap}.`;
  if (uncappedNanos === 0n) return 'No usage charges are expected this month.';
  return outlook === 'on_track' ? `${expectation}, within ${cap}.` : `${expectation}.`;
}
