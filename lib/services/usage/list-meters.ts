import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import type { Account } from '@/lib/domain/metering/account';
import { standingOf } from '@/lib/domain/metering/admission';
import type { RateUse } from '@/lib/domain/metering/rate-limit';
import type { Standing } from '@/lib/domain/metering/types';
import { dayOf, dayPeriod, monthPeriod, type Period } from '@/lib/domain/period';
import type { Allowance } from '@/lib/domain/terms';
import type { Context } from '@/lib/services/context';
import { readAccount } from '@/lib/services/metering/read-account';

export interface MeterStatus extends Standing {
  meter: Meter;
  allowance: Allowance;
  /** What `used` covers. Null for a gauge. */
  period: Period | null;
  held: number;
  /** This month's, whatever the meter's period. */
  billedUnits: number;
  chargeNanos: bigint;
  rate: Record<RateUse['span'], RateUse>;
}

/** Every active meter as it stands now, in the catalog's order. */
export async function listMeters(ctx: Context, organizationId: string): Promise<MeterStatus[]> {
  const account = await readAccount(ctx, organizationId);
  return activeMeters(account.catalog).map((meter) => meterStatus(account, meter));
}

export function meterStatus(account: Account, meter: Meter): MeterStatus {
  const { now, month } = account;
  const { live, test } = account.heldAt(meter, now);
  const counter = account.counter(month, meter);
  return {
    ...standingOf(account, meter, now),
    meter,
    allowance: account.allowance(meter),
    period: { monthly: monthPeriod(month), daily: dayPeriod(dayOf(now)), gauge: null }[meter.kind],
    held: live + test,
    billedUnits: counter?.billedUnits ?? 0,
    chargeNanos: counter?.chargeNanos ?? 0n,
    rate: account.rateUse(meter),
  };
}
