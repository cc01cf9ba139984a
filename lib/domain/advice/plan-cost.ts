import { sumCents } from '@/lib/domain/billing/statement';
import type { Cycle } from '@/lib/domain/billing/subscription';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { Catalog, Meter, Plan } from '@/lib/domain/catalog/types';
import { chargeFor } from '@/lib/domain/pricing/overage';
import { nanosToCents } from '@/lib/domain/money';
import { allowanceFor, type Allowance, type Terms } from '@/lib/domain/terms';

const TYPICAL_DAYS = 30;

export interface MeterDemand {
  /** The total in each of the meter's periods: the month, each day, or a gauge's highest level. */
  amounts: number[];
  /** The units in the busiest hour, for rate limits. */
  peakHour: number;
}

/** One month's usage, by meter key. */
export type MonthDemand = ReadonlyMap<string, MeterDemand>;

/** A limit of the plan that the usage would pass. */
export interface Shortfall {
  /** Null for seats. */
  meter: Meter | null;
  span: 'allowance' | 'hour' | 'seats';
  needed: number;
  limit: number;
  /** False under the `warn` policy, where usage goes on. */
  refused: boolean;
}

export interface MonthCost {
  feeCents: number;
  /** One for each meter that is charged, rounded as on an invoice. */
  lines: { meter: Meter; amountCents: number }[];
  usageCents: number;
  totalCents: number;
}

export interface Order {
  seats: number;
  cycle: Cycle;
}

/** A month of steady usage. A daily meter's amount is for each day, and a gauge's is its level. */
export function typicalMonth(catalog: Catalog, amounts: Record<string, number>): MonthDemand {
  const given = new Map(Object.entries(amounts));
  return new Map(
    activeMeters(catalog).map(({ key, kind }) => {
      const amount = Math.round(given.get(key) ?? 0);
      const hours = { monthly: TYPICAL_DAYS * 24, daily: 24, gauge: Infinity }[kind];
      const periods = kind === 'daily' ? TYPICAL_DAYS : 1;
      return [
        key,
        { amounts: Array<number>(periods).fill(amount), peakHour: Math.ceil(amount / hours) },
      ];
    }),
  );
}

/** A month's share of the price; by the other cycle when the plan is sold only so. */
export function monthlyFeeCents(plan: Plan, { seats, cycle }: Order): number | null {
  const count = plan.perSeat ? Math.max(seats, plan.minSeats) : 1;
  const monthly = plan.monthlyPriceCents === null ? null : plan.monthlyPriceCents * count;
  const annual =
    plan.annualPriceCents === null ? null : Math.round((plan.annualPriceCents * count) / 12);
  return cycle === 'annual' ? (annual ?? monthly) : (monthly ?? annual);
}

export function monthCost(
  meters: Meter[],
  terms: Terms,
  feeCents: number,
  demand: MonthDemand,
): MonthCost {
  const lines = meters.flatMap((meter) => {
    const allowance = allowanceFor(terms, meter);
    const amounts = demand.get(meter.key)?.amounts ?? [];
    const nanos = amounts.reduce((total, units) => total + chargeFor(allowance, 0, units), 0n);
    const amountCents = nanosToCents(nanos);
    return amountCents > 0 ? [{ meter, amountCents }] : [];
  });
  const usageCents = sumCents(lines);
  return { feeCents, lines, usageCents, totalCents: feeCents + usageCents };
}

export function findShortfalls(
  meters: Meter[],
  terms: Terms,
  months: MonthDemand[],
  seats: number,
): Shortfall[] {
  const shortfalls = meters.flatMap((meter): Shortfall[] => {
    const allowance = allowanceFor(terms, meter);
    const demands = months.flatMap((month) => month.get(meter.key) ?? []);
    const needed = Math.max(0, ...demands.flatMap(({ amounts }) => amounts));
    const { limit, policy } = allowance;
    const peakHour = Math.max(0, ...demands.map((demand) => demand.peakHour));
    const perHour = mostInAnHour(allowance);
    const pastAllowance = limit !== null && needed > limit && policy !== 'bill';
    const found: Shortfall[] = [];
    if (pastAllowance)
      found.push({ meter, span: 'allowance', needed, limit, refused: policy === 'hard_limit' });
    if (peakHour > perHour)
      found.push({ meter, span: 'hour', needed: peakHour, limit: perHour, refused: true });
    return found;
  });
  const { maxSeats } = terms.plan;
  if (maxSeats !== null && seats > maxSeats) {
    shortfalls.push({ meter: null, span: 'seats', needed: seats, limit: maxSeats, refused: true });
  }
  return shortfalls;
}

export function mostInAnHour({ perHour, perMinute }: Allowance): number {
  return Math.min(perHour ?? Infinity, (perMinute ?? Infinity) * 60);
}
