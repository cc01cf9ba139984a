import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import type { PeriodRecord } from '@/lib/domain/periods/timeline';
import { versionOf } from '@/lib/domain/pricing/price';
import { allowanceFor, isSuspended, operatorLimitsOf, type Allowance } from '@/lib/domain/terms';
import { DAY_MS, floorTo, shareOfDaysLeft } from '@/lib/domain/time';
import { quotaBucketOf, type Bucket } from './buckets';
import type { Basis } from './stretches';
import type { Stint } from './terms-history';

/** Where one meter's usage goes at some instant, and on what terms. */
export interface Footing {
  meter: Meter;
  period: PeriodRecord;
  bucket: Bucket;
  stint: Stint;
  allowance: Allowance;
  /** Test usage takes the same allowance, and has no price. */
  basis: Record<'live' | 'test', Basis>;
  suspended: boolean;
  /** The operator's ceiling on the period's spend. */
  spendLimitCents: number | null;
  /** Other instants that have this footing. */
  fromMs: number;
  toMs: number;
}

export function footingOf(meter: Meter, period: PeriodRecord, stint: Stint, at: Date): Footing {
  const { tenure } = stint.terms;
  const allowance = allowanceFor(stint.terms, findMeter(stint.catalog, meter.key) ?? meter);
  const { fee } = tenure;
  const test: Basis = {
    periodId: period.id,
    tenure: tenure.number,
    sinceMs: stint.sinceMs,
    limit: allowance.limit,
    floor: floorOf(meter, period, stint, allowance),
    price: null,
    // Past the span that was paid for, usage belongs to a renewal that we have yet to hear of.
    feeMs: fee && (at.getTime() < fee.endMs ? fee.startMs : fee.endMs),
  };
  const dayMs = floorTo(at, DAY_MS);
  return {
    meter,
    period,
    bucket: quotaBucketOf(meter, period.id, at),
    stint,
    allowance,
    basis: {
      test,
      live: allowance.policy === 'bill' ? { ...test, price: versionOf(allowance.price) } : test,
    },
    suspended: isSuspended(stint, at),
    spendLimitCents: spendLimitOf(stint, at),
    fromMs: Math.max(dayMs, period.start.getTime(), stint.fromMs),
    toMs: Math.min(dayMs + DAY_MS, period.end.getTime(), stint.toMs),
  };
}

/** A lower plan that begins inside a period starts with its share of the days left. */
function floorOf(
  meter: Meter,
  period: PeriodRecord,
  { terms }: Stint,
  { limit }: Allowance,
): Basis['floor'] {
  const { lowered } = terms.tenure;
  const began = lowered?.limits[meter.key];
  if (!lowered || began === undefined || limit === null || meter.kind !== 'monthly') return null;
  const at = new Date(lowered.atMs);
  if (at <= period.start || at >= period.end) return null;
  return { tenure: lowered.number, units: Math.min(limit, shareOfDaysLeft(began, period, at)) };
}

function spendLimitOf({ terms }: Stint, at: Date): number | null {
  const { spendLimitCents, trialSpendLimitCents } = operatorLimitsOf(terms);
  const onTrial = at.getTime() < (terms.tenure.trialEndMs ?? 0);
  if (!onTrial || trialSpendLimitCents === null) return spendLimitCents;
  return Math.min(trialSpendLimitCents, spendLimitCents ?? Infinity);
}
