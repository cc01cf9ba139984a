import { activeMeters, planInForce } from '@/lib/domain/catalog/lookup';
import type { Catalog, Meter } from '@/lib/domain/catalog/types';
import { invalidField } from '@/lib/domain/errors';
import { formatNumber } from '@/lib/domain/format';
import { allowanceFor, planTerms, type Terms } from '@/lib/domain/terms';
import { backingOf, termsAfter } from './change-terms';
import type { Purchase } from './subscription';

/** Refuses fewer seats than a gauge with an allowance for each seat, such as members, has in use. */
export function assertSeatsCover(
  { catalog, terms, now }: { catalog: Catalog; terms: Terms; now: Date },
  levelOf: (gauge: Meter) => number,
  from: Purchase | undefined,
  to: Purchase,
): void {
  const plan = planInForce(catalog, to.planKey);
  if (!plan.perSeat || (from && to.seats >= from.seats)) return;
  const backing = backingOf(plan, { subscription: undefined, managedSince: null }, false);
  const after = termsAfter(catalog, terms, { ...backing, planKey: plan.key, seats: to.seats }, now);
  for (const meter of activeMeters(catalog)) {
    const forEach = allowanceFor(planTerms(plan), meter).limit;
    if (meter.kind !== 'gauge' || !allowanceFor(after, meter).perSeat || !forEach) continue;
    const needed = Math.ceil(levelOf(meter) / forEach);
    if (needed <= to.seats) continue;
    const inUse = `${meter.name}: ${formatNumber(levelOf(meter))} in use`;
    throw invalidField('seats', `you need at least ${formatNumber(needed)} (${inUse})`);
  }
}
