import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { Catalog, FeatureValue, Meter, Policy } from '@/lib/domain/catalog/types';
import { formatNumber } from '@/lib/domain/format';
import { unitRateNanos, describePrice } from '@/lib/domain/pricing/price';
import { allowanceFor, featuresOf, type Allowance, type Terms } from '@/lib/domain/terms';

export interface PlanDifferences {
  gains: string[];
  losses: string[];
}

const SPANS = { monthly: ' a month', daily: ' a day', gauge: '' };
const LENIENCY: Record<Policy, number> = { hard_limit: 0, bill: 1, warn: 2 };

/** What an organization gains and loses by moving from one set of terms to another. */
export function planDifferences(catalog: Catalog, from: Terms, to: Terms): PlanDifferences {
  const differences: PlanDifferences = { gains: [], losses: [] };
  const note = (better: boolean, text: string): void =>
    void differences[better ? 'gains' : 'losses'].push(text);
  const compare = (name: string, before: number | null, after: number | null, span = ''): void => {
    if (before === after) return;
    const text = `${name}: ${amount(before)} → ${amount(after)}${after === null ? '' : span}`;
    note((after ?? Infinity) > (before ?? Infinity), text);
  };

  for (const meter of activeMeters(catalog)) {
    const [before, after] = [allowanceFor(from, meter), allowanceFor(to, meter)];
    const unit = meter.name.toLowerCase().includes(meter.unit.toLowerCase())
      ? ''
      : ` ${meter.unit}`;
    compare(meter.name, before.limit, after.limit, unit + SPANS[meter.kind]);
    compare(meter.name, before.perMinute, after.perMinute, ' a minute');
    if (before.limit === null || after.limit === null) continue;
    const cheaper =
      after.policy === 'bill'
        ? Number(unitRateNanos(before.price) - unitRateNanos(after.price))
        : 0;
    const easier = LENIENCY[after.policy] - LENIENCY[before.policy] || cheaper;
    if (easier !== 0) note(easier > 0, pastTheLimit(meter, after));
  }
  compare('API keys', from.plan.maxApiKeys, to.plan.maxApiKeys);
  compare('Webhook endpoints', from.plan.maxWebhookEndpoints, to.plan.maxWebhookEndpoints);

  const [had, gets] = [featuresOf(catalog, from), featuresOf(catalog, to)];
  for (const { key, name } of catalog.features) {
    const [before, after]: (FeatureValue | undefined)[] = [had[key], gets[key]];
    if (before === after || before === undefined || after === undefined) continue;
    if (typeof before === 'boolean' || typeof after === 'boolean') note(after === true, name);
    else compare(name, before, after);
  }
  return differences;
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
