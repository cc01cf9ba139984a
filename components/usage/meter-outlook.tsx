import type { ReactNode } from 'react';
import { BarChart } from '@/components/charts/bar-chart';
import { shortValue } from '@/components/charts/format';
import { ProjectionChart } from '@/components/charts/projection-chart';
import { Stat, StatRow } from '@/components/ui/stat';
import { formatRoughly } from '@/lib/domain/forecast/recommendation';
import { formatCharge, formatNumber } from '@/lib/domain/format';
import { periodNoun } from '@/lib/domain/periods/period';
import type { MeterState, RankedMeter } from '@/lib/domain/portal/urgency';
import { describePrice } from '@/lib/domain/pricing/price';
import { exactChargeHint } from './charge';

/** Here the projection is what would be used, if nothing refused it. */
const STOPPED: MeterState[] = ['suspended', 'refused', 'capped', 'will_stop'];

/** Where a meter stands in this period and where it is heading, as figures and a chart. */
export function MeterOutlook({ forecast }: { forecast: RankedMeter }): ReactNode {
  const { meter, allowance, limit, used, projected, low, high, chargeNanos, notes } = forecast;
  const usedLabel = {
    monthly: `Used this ${periodNoun(forecast.period)}`,
    daily: 'Used today',
    gauge: 'In use',
  }[meter.kind];
  const pastLimit = {
    hard_limit: 'More is refused',
    warn: 'More is allowed, free',
    bill: forecast.stop
      ? 'More is refused for now'
      : `${limit === 0 ? 'Billed at' : 'Then'} ${describePrice(allowance.price)}`,
  }[allowance.policy];
  // Rounded to three digits, an estimate could fall below what is already used.
  const estimate =
    Number(projected.toPrecision(3)) <= used ? formatNumber(projected) : formatRoughly(projected);
  return (
    <div className="space-y-6">
      <StatRow>
        <Stat label={usedLabel} value={formatNumber(used)} hint={meter.unit} />
        <Stat
          label="Allowance"
          value={limit === null ? 'Unlimited' : formatNumber(limit)}
          hint={limit !== null && pastLimit}
        />
        {meter.kind !== 'gauge' && forecast.history !== 'none' && (
          <Stat
            label={STOPPED.includes(forecast.state) ? 'Projected demand' : 'Projected'}
            value={estimate}
            hint={`Likely ${shortValue(low, 'count')} to ${shortValue(high, 'count')}`}
          />
        )}
        {chargeNanos > 0n && (
          <Stat
            label="Charged so far"
            value={formatCharge(chargeNanos)}
            hint={exactChargeHint(chargeNanos)}
          />
        )}
      </StatRow>
      {notes.length > 0 && <p className="text-[13px] text-muted">{notes.join(' ')}</p>}
      <OutlookChart {...forecast} />
    </div>
  );
}

function OutlookChart({ meter, allowance, limit, reach, path, history }: RankedMeter): ReactNode {
  const line = reach
    ? {
        value: reach,
        label: reach === limit ? 'Allowance' : 'Allowance ends at',
        stops: allowance.policy === 'hard_limit',
      }
    : undefined;
  if (meter.kind === 'daily') {
    const rows = path.flatMap(({ day, actual }) =>
      actual === null ? [] : { date: day, values: [actual] },
    );
    return (
      <BarChart label={`${meter.name}, each day`} series={[meter.name]} rows={rows} limit={line} />
    );
  }
  const projects = meter.kind === 'monthly' && history !== 'none';
  const points = path.map(({ day, actual, ...estimate }) =>
    actual === null && projects ? { date: day, ...estimate } : { date: day, actual },
  );
  const label = `${meter.name}, ${meter.kind === 'gauge' ? 'level' : 'running total'}`;
  return <ProjectionChart label={label} points={points} limit={line} />;
}
