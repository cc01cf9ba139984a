import { QUOTA_THRESHOLDS } from '@/lib/domain/alerts';
import type { Forecast, MeterForecast } from '@/lib/domain/forecast/forecast';
import { isFree } from '@/lib/domain/pricing/price';

/** Most urgent first: what has stopped, what will stop, and only then what costs or warns. */
const STATES = [
  'refused',
  'capped',
  'will_stop',
  'over',
  'will_pass',
  'billed',
  'close',
  'on_track',
  'pay_per_use',
  'unlimited',
  'not_included',
] as const;

export type MeterState = (typeof STATES)[number];

export interface RankedMeter extends MeterForecast {
  state: MeterState;
}

export function rankMeters(forecast: Forecast): RankedMeter[] {
  const share = ({ projected, limit }: MeterForecast): number => (limit ? projected / limit : 0);
  return withStates(forecast).sort(
    (a, b) => STATES.indexOf(a.state) - STATES.indexOf(b.state) || share(b) - share(a),
  );
}

/** In the catalog's order. */
export function withStates({ meters, spend }: Forecast): RankedMeter[] {
  const capReached = spend.blocks && spend.outlook === 'exceeded';
  return meters.map((meter) => ({ ...meter, state: stateOf(meter, capReached) }));
}

function stateOf(forecast: MeterForecast, capReached: boolean): MeterState {
  const { allowance, limit, used, outlook } = forecast;
  const { policy, price } = allowance;
  if (limit === null) return 'unlimited';
  if (used >= limit) {
    if (policy === 'hard_limit') return limit === 0 ? 'not_included' : 'refused';
    if (policy === 'warn') return limit === 0 && used === 0 ? 'not_included' : 'over';
    if (capReached && !isFree(price)) return 'capped';
    return limit === 0 ? 'pay_per_use' : 'billed';
  }
  if (outlook === 'will_exceed') return policy === 'hard_limit' ? 'will_stop' : 'will_pass';
  // A gauge has no forecast to warn by, so its level alone does.
  const nearlyFull = forecast.meter.kind === 'gauge' && used * 100 >= limit * QUOTA_THRESHOLDS[0];
  return outlook === 'at_risk' || nearlyFull ? 'close' : 'on_track';
}

const monthAndDay = new Intl.DateTimeFormat('en-US', {
  month: 'short',
  day: 'numeric',
  timeZone: 'UTC',
});

/** "around Apr 25", with a space that keeps the date on one line. */
export function around(instant: Date): string {
  return `around ${monthAndDay.format(instant).replace(' ', '\u00a0')}`;
}

/** When a meter that is still within its allowance is expected to use it up. */
export function runOutPhrase({ meter, runsOutAt }: MeterForecast): string {
  if (meter.kind === 'daily') return 'today';
  return runsOutAt ? around(runsOutAt) : 'this month';
}

/** The meter to chart: one that needs attention, else the usual one, unless only others are used. */
export function leadingMeter(ranked: RankedMeter[], usualKey: string): RankedMeter | undefined {
  const usual = ranked.find(({ meter }) => meter.key === usualKey);
  const used = ranked.filter((each) => each.used > 0);
  const urgent = used.find(({ state }) => STATES.indexOf(state) < STATES.indexOf('on_track'));
  return urgent ?? (usual?.used ? usual : (used[0] ?? usual));
}
