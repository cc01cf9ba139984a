import { BOUNDS } from '@/lib/domain/bounds';
import { formatNumber } from '@/lib/domain/format';
import { formatPeriod, type PeriodId, type UsagePeriod } from '@/lib/domain/periods/period';

export const MINIMUM_CHARGE_CENTS = BOUNDS.leastChargeCents;

export const STATEMENT_STATUSES = [
  'nothing_due',
  'carried',
  'pending',
  'invoiced',
  'external',
] as const;
export type StatementStatus = (typeof STATEMENT_STATUSES)[number];

/**
 * `usage` is the period's own. A `correction` is what late events and voids have changed in an
 * earlier one. `unpaid_use` is the allowance that was used on a renewal that was never paid.
 */
export const LINE_KINDS = ['usage', 'correction', 'unpaid_use'] as const;

export type StatementLine = {
  /** Unique within the statement. Its invoice's line carries it too. */
  id: string;
  kind: (typeof LINE_KINDS)[number];
  /** What is billed: a period's id, or that of the unpaid renewal's invoice. */
  about: string;
  /** The same in words. */
  aboutText: string;
  meterKey: string;
  /** As the catalog had them when the statement was made. */
  meterName: string;
  unit: string;
  units: number;
  billedUnits: number;
  amountCents: number;
};

export interface Statement {
  period: UsagePeriod;
  status: StatementStatus;
  lines: StatementLine[];
  /** The sum of the lines. */
  usageCents: number;
  /** Below zero for credit. */
  carriedInCents: number;
  /** What interim invoices have billed already. */
  interimCents: number;
  /** The period whose statement took over a total that was too small to charge, or a credit. */
  carriedTo: PeriodId | null;
}

/** A meter's key cannot hold a colon, and the first release tagged its lines at Stripe by the key alone. */
export function lineIdOf({
  kind,
  meterKey,
  about,
}: Pick<StatementLine, 'kind' | 'meterKey' | 'about'>): string {
  return kind === 'usage' ? meterKey : `${meterKey}:${about}`;
}

/** The first release stored only a period's own lines, and no ids. */
export function readLines(stored: unknown, period: UsagePeriod): StatementLine[] {
  const own = { kind: 'usage', about: period.id, aboutText: formatPeriod(period) } as const;
  return (stored as Omit<StatementLine, 'id' | keyof typeof own>[]).map((line) => ({
    id: line.meterKey,
    ...own,
    ...line,
  }));
}

export function describeLine({
  kind,
  meterName,
  aboutText,
  billedUnits,
  unit,
  amountCents,
}: StatementLine): string {
  const amount = `${formatNumber(Math.abs(billedUnits))} ${unit}`;
  if (kind === 'usage') return `${meterName}, ${aboutText}: ${amount} billed`;
  if (amountCents < 0) return `${meterName}, ${aboutText}: credit for usage that was voided`;
  return kind === 'correction'
    ? `${meterName}, ${aboutText}: ${amount} reported after its statement`
    : `${meterName}: ${amount} of the allowance, used on ${aboutText}`;
}

export function sumCents(lines: { amountCents: number }[]): number {
  return lines.reduce((sum, { amountCents }) => sum + amountCents, 0);
}

/** What the statements come to: their lines and what was carried into them, less interim invoices. */
export function totalCentsOf(
  ...statements: Record<'usageCents' | 'carriedInCents' | 'interimCents', bigint | number>[]
): number {
  return statements.reduce(
    (sum, { usageCents, carriedInCents, interimCents }) =>
      sum + Number(usageCents) + Number(carriedInCents) - Number(interimCents),
    0,
  );
}

/** Credit is carried like an amount that is too small to charge. */
export function statusAtClose(totalCents: number, takesPayments: boolean): StatementStatus {
  if (totalCents === 0) return 'nothing_due';
  if (totalCents < MINIMUM_CHARGE_CENTS) return 'carried';
  return takesPayments ? 'pending' : 'external';
}
