import { sumCents, totalCentsOf } from '@/lib/domain/billing/statement';
import { formatCents } from '@/lib/domain/format';
import { nanosToCents } from '@/lib/domain/money';
import { closedThrough } from '@/lib/domain/periods/period';
import type { Transaction } from '@/lib/infra/database/types';
import type { StatementView } from '@/lib/services/billing/statements/list-statements';

interface Charge {
  periodId: string;
  meterKey: string;
  end: Date;
  nanos: string;
}

/** Statements whose lines, sums or carry-over are not what the ledger gives. */
export async function compareStatements(
  tx: Transaction,
  organizationId: string,
  statements: StatementView[],
  now: Date,
): Promise<string[]> {
  const differences: string[] = [];
  const expect = (what: string, stored: number, expected: number): void => {
    if (stored === expected) return;
    differences.push(`statement ${what}: is ${formatCents(stored)}, not ${formatCents(expected)}`);
  };
  const chargesThrough = (sequence: bigint | null): Promise<Charge[]> => tx.$queryRaw`
    SELECT period_id AS "periodId", meter_key AS "meterKey", ends_at AS "end", sum(charge_nanos)::text AS nanos
    FROM ledger_entries e JOIN usage_periods p ON p.organization_id = ${organizationId} AND p.id = period_id
    WHERE e.organization_id = ${organizationId} AND charge_nanos <> 0
      AND (cause = 'opening' OR sequence <= coalesce(${sequence}::bigint, sequence))
    GROUP BY 1, 2, 3`;

  const interimBills = await tx.interimBill.findMany({ where: { organizationId } });
  for (const statement of statements) {
    const { id } = statement.period;
    expect(`${id} usage`, statement.usageCents, sumCents(statement.lines));
    const carried = statements.filter(({ carriedTo }) => carriedTo === id);
    expect(`${id} carry-over`, statement.carriedInCents, totalCentsOf(...carried));
    const interims = interimBills.filter(({ periodId }) => periodId === id);
    expect(
      `${id} interim invoices`,
      statement.interimCents,
      interims.reduce((sum, bill) => sum + Number(bill.amountCents), 0),
    );
  }

  // What was entered after the newest statement is for the next one to correct.
  const billed = statements
    .flatMap(({ lines }) => lines)
    .filter(({ kind }) => kind !== 'unpaid_use');
  const newest = statements[0]?.throughEntry ?? 0n;
  const knownToNewest = await chargesThrough(newest);
  for (const { period, throughEntry } of statements) {
    const known = throughEntry > newest ? await chargesThrough(throughEntry) : knownToNewest;
    const own = known.filter(({ periodId }) => periodId === period.id);
    const lines = billed.filter(({ about }) => about === period.id);
    for (const key of new Set([...lines, ...own].map(({ meterKey }) => meterKey))) {
      const nanos = own.find(({ meterKey }) => meterKey === key)?.nanos ?? '0';
      expect(
        `${period.id} ${key}`,
        sumCents(lines.filter(({ meterKey }) => meterKey === key)),
        nanosToCents(BigInt(nanos)),
      );
    }
  }

  const due = (await chargesThrough(null)).filter(
    ({ end, nanos }) => end <= closedThrough(now) && nanos !== '0',
  );
  for (const id of new Set(due.map(({ periodId }) => periodId))) {
    if (statements.some(({ period }) => period.id === id)) continue;
    differences.push(`statement ${id}: is due, but has not been made; is a worker running?`);
  }
  return differences;
}
