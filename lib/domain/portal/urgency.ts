import { QUOTA_THRESHOLDS } from '@/lib/domain/alerts';
import type { Forecast, MeterForecast } from '@/lib/domain/forecast/forecast';
import { periodNoun } from '@/lib/domain/periods/period';

/** Most urgent first: what has stopped, what will stop, and only then what costs or warns. */
const STATES = [
  'suspended',
  'refused',
  'capped',
  'will_stop',
  'over',
  'will_pass',
  'billed',
  'close',
  'may_pass',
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
  const share = ({ projected, reach }: MeterForecast): number =>
    reach ? projected / reach : Math.sign(projected);
  return withStates(forecast).sort(
    (a, b) => STATES.indexOf(a.state) - STATES.indexOf(b.state) || share(b) - share(a),
  );
}

/** In the catalog's order. */
export function withStates({ meters }: Forecast): RankedMeter[] {
  return meters.map((meter) => ({ ...meter, state: stateOf(meter) }));
}

function stateOf(forecast: MeterForecast): MeterState {
  const { allowance, reach, used, outlook, stop } = forecast;
  const { policy } = allowance;
  if (reach === 0 && policy === 'hard_limit') return 'not_included';
  if (stop === 'suspended') return 'suspended';
  if (stop) return 'capped';
  if (reach === null) return 'unlimited';
  if (used >= reach) {
    if (policy === 'hard_limit') return 'refused';
    if (policy === 'warn') return used === 0 ? 'not_included' : 'over';
    return reach === 0 ? 'pay_per_use' : 'billed';
  }
  if (outlook === 'will_exceed') return policy === 'hard_limit' ? 'will_stop' : 'will_pass';
  const nearlyFull = used * 100 >= reach * QUOTA_THRESHOLDS[0];
  // A gauge has no forecast to warn by, so its level alone does.
  const atRisk =
    outlook === 'at_risk' ||
    forecast.refusedTooLarge ||
    (forecast.meter.kind === 'gauge' && nearlyFull);
  if (!atRisk) return 'on_track';
  return nearlyFull ? 'close' : 'may_pass';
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
export function runOutPhrase({ meter, runsOutAt, period }: MeterForecast): string {
  if (meter.kind === 'daily') return 'today';
  return runsOutAt ? around(runsOutAt) : `this ${periodNoun(period)}`;
}

/** The one that a verdict names, if it names any. */
export function urgentMeter([first]: RankedMeter[]): RankedMeter | undefined {
  const needsAttention = first && STATES.indexOf(first.state) < STATES.indexOf('on_track');
  return needsAttention ? first : undefined;
}

/** The meter to chart: the urgent one, else the usual one, unless only others are used. */
export function leadingMeter(ranked: RankedMeter[], usualKey: string): RankedMeter | undefined {
  const usual = ranked.find(({ meter }) => meter.key === usualKey);
  return (
    urgentMeter(ranked) ?? (usual?.used ? usual : (ranked.find(({ used }) => used > 0) ?? usual))
  );
}
