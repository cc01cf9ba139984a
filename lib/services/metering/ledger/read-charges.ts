import type { IncludedUse, PeriodCharge } from '@/lib/domain/billing/draft-statements';
import type { Stretch } from '@/lib/domain/metering/stretches';
import type { Transaction } from '@/lib/infra/database/types';

/** Every meter's total in every period. */
export function readPeriodCharges(
  db: Transaction,
  organizationId: string,
): Promise<PeriodCharge[]> {
  return db.$queryRaw`
    SELECT p.id AS "periodId", meter_key AS "meterKey", units::float8, billed_units::float8 AS "billedUnits",
      charge_nanos AS "chargeNanos"
    FROM usage_periods p JOIN usage_counters c ON c.organization_id = p.organization_id AND bucket = p.id
    WHERE p.organization_id = ${organizationId}`;
}

/** The units that one subscription fee's billed allowances have covered. */
export async function readIncludedUse(
  db: Transaction,
  organizationId: string,
  feeStart: Date,
): Promise<IncludedUse[]> {
  const feeMs = feeStart.getTime();
  const counters = await db.usageCounter.findMany({
    where: { organizationId, stretches: { array_contains: [{ basis: { feeMs } }] } },
    select: { meterKey: true, stretches: true },
  });
  return counters.flatMap(({ meterKey, stretches }) =>
    (stretches as Pick<Stretch, 'basis' | 'units' | 'billedUnits'>[]).flatMap(
      ({ basis, units, billedUnits }) =>
        basis.feeMs === feeMs && basis.price !== null
          ? { meterKey, periodId: basis.periodId, price: basis.price, units: units - billedUnits }
          : [],
    ),
  );
}

/** The sequence of the organization's newest entry. */
export async function readLastEntry(db: Transaction, organizationId: string): Promise<bigint> {
  const last = await db.ledgerEntry.findFirst({
    where: { organizationId },
    orderBy: { sequence: 'desc' },
    select: { sequence: true },
  });
  return last?.sequence ?? 0n;
}
