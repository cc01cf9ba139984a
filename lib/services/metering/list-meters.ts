import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { standingOf } from '@/lib/domain/metering/admission';
import type { RateUse } from '@/lib/domain/metering/rate-limit';
import type { Standing } from '@/lib/domain/metering/types';
import { dayOf, daySpan, monthSpan, type Span } from '@/lib/domain/time';
import type { Allowance } from '@/lib/domain/terms';
import type { Context } from '@/lib/services/context';
import { readBook } from './read-book';

export interface MeterStatus extends Standing {
  meter: Meter;
  allowance: Allowance;
  /** What `used` covers. Null for a gauge. */
  period: Span | null;
  held: number;
  /** This month's, whatever the meter's period. */
  billedUnits: number;
  chargeNanos: bigint;
  rate: Record<RateUse['span'], RateUse>;
}

/** Every active meter as it stands now, in the catalog's order. */
export async function listMeters(ctx: Context, organizationId: string): Promise<MeterStatus[]> {
  const book = await readBook(ctx, organizationId);
  return activeMeters(book.catalog).map((meter) => meterStatus(book, meter));
}

export function meterStatus(book: UsageBook, meter: Meter): MeterStatus {
  const { now, month } = book;
  const { live, test } = book.heldAt(meter, now);
  const counter = book.counter(month, meter);
  return {
    ...standingOf(book, meter, now),
    meter,
    allowance: book.allowance(meter),
    period: { monthly: monthSpan(month), daily: daySpan(dayOf(now)), gauge: null }[meter.kind],
    held: live + test,
    billedUnits: counter?.billedUnits ?? 0,
    chargeNanos: counter?.chargeNanos ?? 0n,
    rate: book.rateUse(meter),
  };
}
