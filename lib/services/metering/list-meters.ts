import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import { NOTHING } from '@/lib/domain/metering/stretches';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { standingOf } from '@/lib/domain/metering/admission';
import type { RateUse } from '@/lib/domain/metering/rate-limit';
import type { Standing } from '@/lib/domain/metering/types';
import type { UsagePeriod } from '@/lib/domain/periods/period';
import { dayOf, daySpan, type Span } from '@/lib/domain/time';
import type { Allowance } from '@/lib/domain/terms';
import type { Context } from '@/lib/services/context';
import { readBook } from './read-book';

export interface MeterStatus extends Standing {
  meter: Meter;
  allowance: Allowance;
  /** What `used` covers. Null for a gauge. */
  span: Span | null;
  held: number;
  /** The value of `used` at which the allowance runs out. See `UsageBook.reach`. */
  reach: number | null;
  /** These three are the usage period's, however often the meter resets. */
  billedUnits: number;
  chargeNanos: bigint;
  waivedNanos: bigint;
  rate: Record<RateUse['span'], RateUse>;
}

/** Every active meter as it stands now, in the catalog's order. */
export async function listMeters(
  ctx: Context,
  organizationId: string,
): Promise<{ period: UsagePeriod; meters: MeterStatus[] }> {
  const book = await readBook(ctx, organizationId);
  return {
    period: book.period,
    meters: activeMeters(book.catalog).map((meter) => meterStatus(book, meter)),
  };
}

export function meterStatus(book: UsageBook, meter: Meter): MeterStatus {
  const footing = book.footing(meter);
  const { live, test } = book.heldIn(footing);
  const { billedUnits, chargeNanos, waivedNanos } = book.periodTotal(meter) ?? NOTHING;
  return {
    ...standingOf(book, footing),
    meter,
    allowance: footing.allowance,
    reach: book.reach(meter),
    span: { monthly: book.period, daily: daySpan(dayOf(book.now)), gauge: null }[meter.kind],
    held: live + test,
    billedUnits,
    chargeNanos,
    waivedNanos,
    rate: book.rateUse(meter),
  };
}
