import { formatCents, formatCharge, formatDate, formatNumber } from '@/lib/domain/format';
import type { Stop } from '@/lib/domain/metering/stops';
import { periodNoun } from '@/lib/domain/periods/period';
import { LIMIT_NAMES, describeStop, untilLifted } from '@/lib/domain/portal/describe-stop';
import { isFree } from '@/lib/domain/pricing/price';
import type { MeterForecast } from './forecast';
import type { Projection } from './project-period';
import { leadingLimit, type SpendLimit, type SpendProjection } from './project-spend';

type MeterFacts = Omit<MeterForecast, 'recommendation'>;

/** @param spendStop what refuses usage that costs money, whether or not this meter's does yet */
export function recommendForMeter(forecast: MeterFacts, spendStop: Stop | null): string {
  if (forecast.stop) return describeStop(forecast.stop, forecast.period);
  const { meter, allowance, reach, used, history } = forecast;
  if (reach === 0 && allowance.policy === 'hard_limit') {
    return `Your plan does not include ${meter.name}, so its usage is refused.`;
  }
  const advice = withCaveat(
    meterAdvice(forecast, spendStop),
    meter.kind === 'gauge' ? 'enough' : history,
  );
  if (!forecast.refusedTooLarge) return advice;
  return `Usage was refused because it did not fit: only ${formatNumber((reach ?? 0) - used)} ${meter.unit} are left. ${advice}`;
}

export function recommendForSpend(
  forecast: SpendProjection,
  limit = leadingLimit(forecast),
): string {
  const { stop, period, history } = forecast;
  if (stop === 'suspended' || stop === 'payment_required') return describeStop(stop, period);
  return withCaveat(spendAdvice(forecast, limit), history);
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

function meterAdvice(forecast: MeterFacts, spendStop: Stop | null): string {
  const { meter, limit, reach, outlook, runsOutAt, used, projected, projectedChargeNanos } =
    forecast;
  // Where the plan's figure is not the one that counts, the meter's notes give both.
  const plain = reach === limit && !forecast.withheld;
  const allowance = `allowance${plain ? ` of ${formatNumber(limit ?? 0)} ${meter.unit}` : ''}`;
  if (meter.kind === 'gauge' && outlook !== 'exceeded') {
    return `${formatNumber(used)}${limit === null ? '' : ` of ${formatNumber(limit)}`} ${meter.unit} in use.`;
  }
  const span = meter.kind === 'daily' ? 'today' : `this ${periodNoun(forecast.period)}`;
  const expectation = `Expect about ${formatRoughly(projected)} ${meter.unit} ${span}`;
  if (outlook === 'exceeded') return `The ${allowance} is used up. ${remedy(forecast, spendStop)}`;
  if (outlook === 'will_exceed') {
    const when = meter.kind === 'monthly' && runsOutAt ? `around ${formatDate(runsOutAt)}` : span;
    return `At this pace the ${allowance} runs out ${when}. ${remedy(forecast, spendStop)}`;
  }
  if (forecast.refusedTooLarge)
    return 'Smaller usage still goes through, and a larger plan has more room.';
  if (forecast.history === 'none') return 'No recent usage, so there is nothing to forecast.';
  if (outlook === 'at_risk') {
    return `${expectation}, within the ${allowance}, though heavier use could pass it.`;
  }
  if (outlook === 'on_track') return `${expectation}, within the allowance. No action is needed.`;
  return projectedChargeNanos > 0n
    ? `${expectation}, for about ${formatCharge(projectedChargeNanos)}.`
    : `${expectation}. No action is needed.`;
}

function remedy(forecast: MeterFacts, spendStop: Stop | null): string {
  const { allowance, period, projectedChargeNanos, livePath } = forecast;
  if (allowance.policy === 'hard_limit') return 'Usage past it is refused: upgrade to keep going.';
  if (allowance.policy === 'warn') return 'Usage past it is still allowed, free of charge.';
  if (spendStop && !isFree(allowance.price)) return describeStop(spendStop, period);
  if (livePath.every(({ projected }) => projected === 0)) {
    return 'All of it comes from test keys, which are refused past it and never charged.';
  }
  return `Usage past it is billed, about ${formatCharge(projectedChargeNanos)} this ${periodNoun(period)}: see whether a larger plan costs less.`;
}

function spendAdvice(
  { period, uncappedNanos, projectedNanos }: SpendProjection,
  limit: SpendLimit | null,
): string {
  const noun = periodNoun(period);
  const expectation = `Expect about ${formatCharge(projectedNanos)} in usage charges this ${noun}`;
  const nothing = `No usage charges are expected this ${noun}.`;
  if (!limit) return uncappedNanos === 0n ? nothing : `${expectation}.`;

  const { kind, outlook, runsOutAt } = limit;
  const name = `the ${LIMIT_NAMES[kind]} of ${formatCents(limit.cents)}`;
  if (outlook === 'exceeded') {
    return kind === 'budget'
      ? `Spend has reached ${name}. ${expectation}.`
      : `Spend has reached ${name}, so billed usage is refused ${untilLifted(kind, period)}.`;
  }
  if (outlook === 'will_exceed' && runsOutAt) {
    const crossing = `At this pace spend reaches ${name} around ${formatDate(runsOutAt)}`;
    return kind === 'budget'
      ? `${crossing}. ${expectation}.`
      : `${crossing}, and billed usage stops. The whole ${noun} would take about ${formatCharge(uncappedNanos)}.`;
  }
  if (outlook === 'at_risk') return `${expectation}, though heavier use could reach ${name}.`;
  return uncappedNanos === 0n ? nothing : `${expectation}, within ${name}.`;
}
