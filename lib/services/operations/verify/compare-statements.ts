import { sumCents, totalCentsOf, type StatementLine } from '@/lib/domain/billing/statement';
import { formatCents } from '@/lib/domain/format';
import { nanosToCents } from '@/lib/domain/money';
import { oldestOpenMonth, type Month } from '@/lib/domain/time';
import type { Statement, Transaction } from '@/lib/infra/database/types';

interface MonthCharge {
  month: Month;
  meterKey: string;
  nanos: string;
}

/** Statements whose lines, sums or carry-over are not what the ledger gives. */
export async function compareStatements(
  tx: Transaction,
  organizationId: string,
  statements: Statement[],
  now: Date,
): Promise<string[]> {
  const charges = await tx.$queryRaw<MonthCharge[]>`
    SELECT to_char(occurred_at, 'YYYY-MM') AS month, meter_key AS "meterKey",
      sum(charge_nanos)::text AS nanos
    FROM usage_events WHERE organization_id = ${organizationId} AND charge_nanos > 0 GROUP BY 1, 2`;
  const differences: string[] = [];
  const expect = (what: string, stored: number, expected: number): void => {
    if (stored === expected) return;
    differences.push(`statement ${what}: is ${formatCents(stored)}, not ${formatCents(expected)}`);
  };

  for (const statement of statements) {
    const { month } = statement;
    const lines = statement.lines as StatementLine[];
    const own = charges.filter((charge) => charge.month === month);
    for (const key of new Set([...lines, ...own].map(({ meterKey }) => meterKey))) {
      const stored = sumCents(lines.filter(({ meterKey }) => meterKey === key));
      const nanos = own.find(({ meterKey }) => meterKey === key)?.nanos ?? '0';
      expect(`${month} ${key}`, stored, nanosToCents(BigInt(nanos)));
    }
    expect(`${month} usage`, Number(statement.usageCents), sumCents(lines));
    const carried = statements.filter(({ carriedTo }) => carriedTo === month);
    expect(`${month} carry-over`, Number(statement.carriedInCents), totalCentsOf(...carried));
  }

  for (const month of new Set(charges.map((charge) => charge.month))) {
    if (
      month < oldestOpenMonth(now) &&
      !statements.some((statement) => statement.month === month)
    ) {
      differences.push(`statement ${month}: is due, but has not been made; is a worker running?`);
    }
  }
  return differences;
}
