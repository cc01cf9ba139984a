import { activeMeters, planInForce, primaryMeter } from '@/lib/domain/catalog/lookup';
import type { Catalog, Meter, Plan } from '@/lib/domain/catalog/types';
import { centsToNanos } from '@/lib/domain/money';
import { isFree, unitsFor } from '@/lib/domain/pricing/price';
import { DAY_MS, dayOf, daySpan, HOUR_MS, monthOf, monthSpan } from '@/lib/domain/time';
import { allowanceFor, planTerms } from '@/lib/domain/terms';
import type { Story } from './stories';
import { demandWithin, eventsFor, rhythm, type Demand, type SyntheticEvent } from './usage';

const OTHER_METERS_SHARE = 0.4;
const NOMINAL_LIMIT = 2000;
const RUNAWAY_MS = 36 * HOUR_MS;
const RUNAWAY_EVENTS = 8;
/** A growing customer has been at its present level for this long. */
const LEVEL_FOR_MS = 21 * DAY_MS;

/** All of a persona's usage up to `now`, oldest first. */
export function historyOf(
  name: string,
  story: Story,
  catalog: Catalog,
  now: Date,
): SyntheticEvent[] {
  const main = primaryMeter(catalog);
  const lived = { start: story.since, end: now };
  const events = activeMeters(catalog).flatMap((meter) => {
    const usual = usualDemand(name, story, catalog, meter, now);
    if (meter !== main || !story.turn) return eventsFor(meter, usual, lived);
    if (story.turn === 'runs_away') return runawayEvents(story, meter, usual, now);
    return eventsFor(meter, growingDemand(story, meter, usual, now), lived);
  });
  return events.sort((a, b) => a.timestamp.localeCompare(b.timestamp));
}

function limitOf(plan: Plan, meter: Meter): number {
  return allowanceFor(planTerms(plan), meter).limit ?? NOMINAL_LIMIT;
}

function usualDemand(
  name: string,
  story: Story,
  catalog: Catalog,
  meter: Meter,
  now: Date,
): Demand {
  const share = meter === primaryMeter(catalog) ? story.share : OTHER_METERS_SHARE;
  // A gauge takes the whole history to reach its share.
  const days = { monthly: 30, daily: 1, gauge: (+now - +story.since) / DAY_MS }[meter.kind];
  const shape = rhythm(name + meter.key);
  return (day) => {
    const plan = day < (story.subscribesAt ?? day) ? planInForce(catalog, null) : story.plan;
    return (shape(day) * share * limitOf(plan, meter)) / days;
  };
}

/**
 * Scaled so that, on any day, the allowance is not used up yet and will be before the month ends:
 * the less of the month is left, the smaller the overshoot.
 */
function growingDemand(story: Story, meter: Meter, usual: Demand, now: Date): Demand {
  const growthMs = +now - LEVEL_FOR_MS - +story.since;
  const growing: Demand = (day) =>
    usual(day) * Math.min(1, 0.45 + (0.55 * (+day - +story.since)) / growthMs);
  // A daily limit would cut the busiest days short, and hide how near the others come.
  if (meter.kind !== 'monthly') return (day) => 0.88 * growing(day);
  const month = monthSpan(monthOf(now));
  const whole = demandWithin(growing, month);
  const left = demandWithin(growing, { start: now, end: month.end }) / whole;
  const scale = (limitOf(story.plan, meter) * (1 + Math.min(0.35, 0.6 * left))) / whole;
  return (day) => growing(day) * scale;
}

/** Usual use, then a burst that takes exactly what is left, and one more event that is refused. */
function runawayEvents(story: Story, meter: Meter, usual: Demand, now: Date): SyntheticEvent[] {
  const period = meter.kind === 'daily' ? daySpan(dayOf(now)) : monthSpan(monthOf(now));
  const start = new Date(Math.max(+period.start, +now - RUNAWAY_MS));
  const before = eventsFor(meter, usual, { start: story.since, end: start });
  const weightOf = (key?: string): number =>
    meter.operations.find((operation) => operation.key === key)?.weight ?? 1;
  const used = before
    .filter(({ timestamp }) => meter.kind === 'gauge' || new Date(timestamp) >= period.start)
    .reduce((total, { quantity, operation }) => total + quantity * weightOf(operation), 0);

  const { price } = allowanceFor(planTerms(story.plan), meter);
  const bought =
    story.budget && !isFree(price) ? unitsFor(price, centsToNanos(story.budget.capCents)) : 0;
  const room = Math.max(0, limitOf(story.plan, meter) + bought - used);
  const operation = meter.operations.find(({ weight, archived }) => weight === 1 && !archived)?.key;
  const through = (index: number): number => Math.floor((room * index) / RUNAWAY_EVENTS);
  const burst = Array.from({ length: RUNAWAY_EVENTS + 1 }, (_, index) => ({
    id: `demo-runaway-${index}`,
    meter: meter.key,
    operation,
    quantity: through(index + 1) - through(index),
    timestamp: new Date(+start + ((+now - +start) * index) / (RUNAWAY_EVENTS + 1)).toISOString(),
  }));
  return [...before, ...burst];
}
