import { BOUNDS } from '@/lib/domain/bounds';
import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Catalog } from '@/lib/domain/catalog/types';
import { nanosToCents } from '@/lib/domain/money';

export const MINIMUM_CHARGE_CENTS = BOUNDS.leastChargeCents;

export const STATEMENT_STATUSES = [
  'nothing_due',
  'carried',
  'pending',
  'invoiced',
  'external',
] as const;
export type StatementStatus = (typeof STATEMENT_STATUSES)[number];

export type StatementLine = {
  meterKey: string;
  /** As the catalog had them when the month closed. */
  meterName: string;
  unit: string;
  units: number;
  billedUnits: number;
  amountCents: number;
};

export interface MonthCounter {
  meterKey: string;
  units: bigint;
  billedUnits: bigint;
  chargeNanos: bigint;
}

/** One line a meter, in the catalog's order, each rounded down once. */
export function statementLines(catalog: Catalog, counters: MonthCounter[]): StatementLine[] {
  const position = ({ meterKey }: MonthCounter): number =>
    catalog.meters.findIndex(({ key }) => key === meterKey);
  return counters
    .toSorted((a, b) => position(a) - position(b))
    .map(({ meterKey, units, billedUnits, chargeNanos }) => {
      const meter = findMeter(catalog, meterKey);
      return {
        meterKey,
        meterName: meter?.name ?? meterKey,
        unit: meter?.unit ?? 'units',
        units: Number(units),
        billedUnits: Number(billedUnits),
        amountCents: nanosToCents(chargeNanos),
      };
    });
}

export function sumCents(lines: { amountCents: number }[]): number {
  return lines.reduce((sum, { amountCents }) => sum + amountCents, 0);
}

/** What the statements come to: each one's own usage, and what earlier months carried into it. */
export function totalCentsOf(
  ...statements: Record<'usageCents' | 'carriedInCents', bigint | number>[]
): number {
  return statements.reduce(
    (sum, { usageCents, carriedInCents }) => sum + Number(usageCents) + Number(carriedInCents),
    0,
  );
}

export function statusAtClose(totalCents: number, takesPayments: boolean): StatementStatus {
  if (totalCents === 0) return 'nothing_due';
  if (totalCents < MINIMUM_CHARGE_CENTS) return 'carried';
  return takesPayments ? 'pending' : 'external';
}
