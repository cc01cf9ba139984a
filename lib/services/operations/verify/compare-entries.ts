import { formatExactCharge } from '@/lib/domain/format';
import { costOf, priceOfVersion } from '@/lib/domain/pricing/price';
import type { Transaction } from '@/lib/infra/database/types';
import { FACTS, PERIOD_OF_EVENT } from './ledger-totals';

const MAX_DIFFERENCES = 20;

/** Entries that the events do not bear out, or whose charge is not what their price gives. */
export async function compareEntries(tx: Transaction, organizationId: string): Promise<string[]> {
  return [
    ...(await compareWithFacts(tx, organizationId)),
    ...(await compareWithPrices(tx, organizationId)),
  ];
}

async function compareWithFacts(tx: Transaction, organizationId: string): Promise<string[]> {
  const rows = await tx.$queryRawUnsafe<Record<'key' | 'entered' | 'sent', string>[]>(
    `SELECT concat_ws(' ', period_id, meter_key) AS key, entered, sent
    FROM (
      SELECT period_id, meter_key, concat_ws(', ', sum(units), sum(billed_units) FILTER (WHERE cause <> 'void'),
        sum(charge_nanos) FILTER (WHERE cause <> 'void'), sum(waived_nanos) FILTER (WHERE cause <> 'void')) AS entered
      FROM ledger_entries WHERE organization_id = $1 GROUP BY 1, 2
    ) entries FULL JOIN (
      SELECT ${PERIOD_OF_EVENT} AS period_id, meter_key, concat_ws(', ', sum(units * counts::int), sum(billed_units),
        sum(charge_nanos), coalesce(sum(waived_nanos), 0)) AS sent
      FROM ${FACTS} GROUP BY 1, 2
    ) events USING (period_id, meter_key)
    WHERE entered IS DISTINCT FROM sent ORDER BY 1 LIMIT ${MAX_DIFFERENCES}`,
    organizationId,
  );
  return rows.map(
    ({ key, entered, sent }) =>
      `ledger_entries ${key}: add up to ${entered || 'nothing'}; the events give ${sent || 'nothing'} ` +
      '(units, billed_units, charge_nanos, waived_nanos)',
  );
}

/** Only what the first release charged names no price. */
async function compareWithPrices(tx: Transaction, organizationId: string): Promise<string[]> {
  const stretches = await tx.$queryRaw<
    { key: string; price: string | null; billedUnits: number; nanos: string }[]
  >`
    SELECT concat_ws(' ', bucket, meter_key) AS key, price, sum(billed_units)::float8 AS "billedUnits",
      sum(charge_nanos + waived_nanos)::text AS nanos
    FROM ledger_entries WHERE organization_id = ${organizationId} AND (price IS NOT NULL OR cause <> 'opening')
    GROUP BY bucket, meter_key, stretch, price ORDER BY 1`;
  return stretches
    .flatMap(({ key, price, billedUnits, nanos }) => {
      const derived = price === null ? 0n : costOf(priceOfVersion(price), billedUnits);
      if (derived === BigInt(nanos)) return [];
      const [entered, expected] = [BigInt(nanos), derived].map(formatExactCharge);
      return `ledger_entries ${key}: come to ${entered}; the price ${price ?? 'of none'} gives ${expected}`;
    })
    .slice(0, MAX_DIFFERENCES);
}
