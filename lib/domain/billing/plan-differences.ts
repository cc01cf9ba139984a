import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { Catalog, FeatureValue, Meter, Policy } from '@/lib/domain/catalog/types';
import { formatNumber } from '@/lib/domain/format';
import { unitRateNanos, describePrice } from '@/lib/domain/pricing/price';
import { allowanceFor, featuresOf, type Allowance, type Terms } from '@/lib/domain/terms';

export interface PlanDifferences {
  gains: string[];
  losses: string[];
}

interface Difference {
  better: boolean;
  text: string;
}

const SPANS = { monthly: ' a month', daily: ' a day', gauge: '' };
const LENIENCY: Record<Policy, number> = { hard_limit: 0, bill: 1, warn: 2 };

/** What an organization gains and loses by moving from one set of terms to another. */
export function planDifferences(catalog: Catalog, from: Terms, to: Terms): PlanDifferences {
  return split([
    ...activeMeters(catalog).flatMap((meter) =>
      meterDifferences(meter, allowanceFor(from, meter), allowanceFor(to, meter)),
    ),
    ...compare('API keys', from.plan.maxApiKeys, to.plan.maxApiKeys),
    ...compare('Webhook endpoints', from.plan.maxWebhookEndpoints, to.plan.maxWebhookEndpoints),
    ...featureDifferences(catalog, from, to),
  ]);
}

/** A feature that goes is named, and a number that only falls is given before and after. */
export function featuresLost(catalog: Catalog, from: Terms, to: Terms): string[] {
  return split(featureDifferences(catalog, from, to)).losses;
}

function split(differences: Difference[]): PlanDifferences {
  const texts = (wanted: boolean): string[] =>
    differences.filter(({ better }) => better === wanted).map(({ text }) => text);
  return { gains: texts(true), losses: texts(false) };
}

function meterDifferences(meter: Meter, before: Allowance, after: Allowance): Difference[] {
  const { name, unit, kind } = meter;
  const named = name.toLowerCase().includes(unit.toLowerCase()) ? '' : ` ${unit}`;
  const differences = compare(name, before.limit, after.limit, named + SPANS[kind]);
  // A meter that cannot be used at all has no rate worth comparing.
  if (isIncluded(before) && isIncluded(after)) {
    differences.push(
      ...compare(`${name}, rate limit`, before.perMinute, after.perMinute, ' a minute'),
      ...compare(`${name}, rate limit`, before.perHour, after.perHour, ' an hour'),
    );
  }
  if (after.limit === null) return differences;
  const billed = after.policy === 'bill';
  const cheaper = billed ? Number(unitRateNanos(before.price) - unitRateNanos(after.price)) : 0;
  const easier =
    before.limit === null
      ? -Number(billed)
      : LENIENCY[after.policy] - LENIENCY[before.policy] || cheaper;
  if (easier !== 0) differences.push({ better: easier > 0, text: pastTheLimit(meter, after) });
  return differences;
}

function featureDifferences(catalog: Catalog, from: Terms, to: Terms): Difference[] {
  const [had, gets] = [featuresOf(catalog, from), featuresOf(catalog, to)];
  return catalog.features.flatMap(({ key, name }) => {
    const [before, after]: (FeatureValue | undefined)[] = [had[key], gets[key]];
    if (before === after || before === undefined || after === undefined) return [];
    if (typeof before === 'boolean' || typeof after === 'boolean')
      return [{ better: after === true, text: name }];
    return compare(name, before, after);
  });
}

function compare(
  name: string,
  before: number | null,
  after: number | null,
  span = '',
): Difference[] {
  if (before === after) return [];
  const text =
    after === null
      ? `${name}: ${amount(before)}${span} → unlimited`
      : `${name}: ${amount(before)} → ${amount(after)}${span}`;
  return [{ better: (after ?? Infinity) > (before ?? Infinity), text }];
}

function isIncluded({ limit, policy }: Allowance): boolean {
  return limit !== 0 || policy !== 'hard_limit';
}

function amount(limit: number | null): string {
  return limit === null ? 'unlimited' : formatNumber(limit);
}

function pastTheLimit({ name }: Meter, { policy, price }: Allowance): string {
  const outcomes = {
    hard_limit: 'stops at the limit',
    warn: 'continues past the limit, free of charge',
    bill: `continues past the limit at ${describePrice(price)}`,
  };
  return `${name}: use ${outcomes[policy]}`;
}
