import { activeMeters, planInForce } from '@/lib/domain/catalog/lookup';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import type { Tenure } from '@/lib/domain/tenure';
import { allowanceFor, filterOverrides, type Terms } from '@/lib/domain/terms';
import { addMonthsTo, shareOfDaysLeft } from '@/lib/domain/time';
import { comparePlanRanks } from './plan-change';

/** What a subscription or a managed plan brings to an organization's terms. */
export type Backing = Pick<Tenure, 'seats' | 'beganMs' | 'fee' | 'trialEndMs' | 'paymentRequired'> &
  Partial<Pick<Tenure, 'feeWaits' | 'successor'>>;

/** The terms after a change of plan, seats or standing. A preview and the change itself both ask it. */
export function termsAfter(
  catalog: Catalog,
  before: Terms,
  { planKey, ...backing }: Backing & { planKey: string | null },
  now: Date,
): Terms {
  const plan = planInForce(catalog, planKey);
  const was = before.tenure;
  const sameFee = was.fee !== null && was.fee.endMs === backing.fee?.endMs;
  // We hear of a renewal or an ending a little after it happens, and late events go by when it did.
  const happenedMs = sameFee ? Infinity : (backing.fee?.startMs ?? was.fee?.endMs ?? Infinity);
  const sinceMs = Math.max(was.sinceMs, Math.min(happenedMs, now.getTime()));
  const number = was.number + 1;
  const after: Terms = {
    plan,
    overrides:
      plan.key === before.plan.key
        ? before.overrides
        : filterOverrides(before.overrides, (lifetime) => lifetime.keep_on_plan_change === true),
    tenure: { ...was, ...backing, number, sinceMs, withheld: {} },
  };

  const rise = comparePlanRanks(catalog, plan.key, before.plan.key) || backing.seats - was.seats;
  if (rise < 0) {
    after.tenure.lowered = { number, atMs: sinceMs, limits: monthlyLimits(catalog, after) };
  } else if (sameFee && was.fee) {
    const renewal = new Date(was.fee.endMs);
    if (was.feeWaits && !after.tenure.feeWaits)
      after.tenure.withheld = withhold(catalog, null, after, renewal, now);
    else
      after.tenure.withheld =
        rise === 0 ? was.withheld : withhold(catalog, before, after, renewal, now);
  }
  return after;
}

function monthlyLimits(catalog: Catalog, terms: Terms): Record<string, number> {
  const entries = activeMeters(catalog).flatMap((meter) => {
    const { limit } = allowanceFor(terms, meter);
    return meter.kind === 'monthly' && limit ? [[meter.key, limit] as const] : [];
  });
  return Object.fromEntries(entries);
}

/**
 * An upgrade is paid for by the days left, so it brings that share of what it adds.
 * @param before null when service resumes, which adds the whole allowance
 */
function withhold(
  catalog: Catalog,
  before: Terms | null,
  after: Terms,
  renewal: Date,
  now: Date,
): Tenure['withheld'] {
  if (after.plan.allowanceChange === 'whole') return {};
  const lastMonth = { start: addMonthsTo(renewal, -1), end: renewal };
  const nothingWithheld = before && { ...before, tenure: { ...before.tenure, withheld: {} } };
  const entries = activeMeters(catalog).flatMap((meter) => {
    const { limit, policy } = allowanceFor(after, meter);
    // A daily allowance comes a day at a time anyway.
    if (meter.kind !== 'monthly' || policy !== 'bill' || limit === null) return [];
    const limitOn = (terms: Terms | null): number =>
      terms ? (allowanceFor(terms, meter).limit ?? Infinity) : 0;
    // An earlier upgrade has paid for its own step already.
    const added = Math.max(0, limit - limitOn(nothingWithheld));
    const withheld = limit - limitOn(before) - shareOfDaysLeft(added, lastMonth, now);
    return withheld > 0 ? [[meter.key, withheld] as const] : [];
  });
  return Object.fromEntries(entries);
}

interface BackingSubscription {
  seats: number;
  createdAt: Date;
  periodStart: Date;
  periodEnd: Date;
  trialEnd: Date | null;
}

/** A managed plan has its fewest seats, and no fee. */
export function backingOf(
  plan: Plan,
  source: { subscription: BackingSubscription | undefined; managedSince: Date | null },
  paymentRequired: boolean,
): Backing {
  const subscription = source.managedSince ? undefined : source.subscription;
  return {
    seats: subscription?.seats ?? (plan.perSeat ? plan.minSeats : 1),
    beganMs: (source.managedSince ?? subscription?.createdAt)?.getTime() ?? null,
    fee: subscription
      ? { startMs: subscription.periodStart.getTime(), endMs: subscription.periodEnd.getTime() }
      : null,
    trialEndMs: subscription?.trialEnd?.getTime() ?? null,
    paymentRequired,
  };
}
