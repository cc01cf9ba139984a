import type { Stop } from '@/lib/domain/metering/stops';
import { UsageBook } from '@/lib/domain/metering/usage-book';
import type { Moment } from '@/lib/domain/periods/moment';
import { isFree } from '@/lib/domain/pricing/price';
import type { Day } from '@/lib/domain/time';
import { projectMeter, type MeterProjection, type MeterUsage } from './project-meter';
import { projectSpend, type SpendProjection } from './project-spend';
import { recommendForMeter, recommendForSpend } from './recommendation';

export interface MeterForecast extends MeterProjection, Moment {
  /** What refuses its usage now, other than its own allowance. */
  stop: Stop | null;
  /** The period's charge at its end, as far as a cap or spend limit lets it grow. */
  projectedChargeNanos: bigint;
  recommendation: string;
}

export interface SpendForecast extends SpendProjection {
  recommendation: string;
}

export interface Forecast extends Moment {
  meters: MeterForecast[];
  spend: SpendForecast;
}

export interface ForecastInput {
  book: UsageBook;
  meters: MeterUsage[];
  /** This period's charges, those of archived meters too. */
  spendByDay: ReadonlyMap<Day, bigint>;
}

export function forecastAccount({ book, meters: usage, spendByDay }: ForecastInput): Forecast {
  const { now, period } = book;
  const projections = usage.map((each) => projectMeter(each, book));
  const spend = projectSpend(book, spendByDay, projections);
  const wanted = spend.uncappedNanos - spend.usedNanos;
  const allowed = spend.projectedNanos - spend.usedNanos;
  const meters = projections.map((projection): MeterForecast => {
    const toCome = projection.chargesToCome.at(-1)?.projected ?? 0n;
    const projectedChargeNanos =
      projection.chargeNanos + (wanted > 0n ? (toCome * allowed) / wanted : 0n);
    const stop = spend.stop === 'suspended' || costsMoney(projection) ? spend.stop : null;
    const forecast = { ...projection, now, period, stop, projectedChargeNanos };
    return { ...forecast, recommendation: recommendForMeter(forecast, spend.stop) };
  });
  return { now, period, meters, spend: { ...spend, recommendation: recommendForSpend(spend) } };
}

/** Whether its next unit does. */
function costsMoney({ allowance, reach, used }: MeterProjection): boolean {
  return allowance.policy === 'bill' && !isFree(allowance.price) && reach !== null && used >= reach;
}
