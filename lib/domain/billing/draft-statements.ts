import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Catalog } from '@/lib/domain/catalog/types';
import { formatDate } from '@/lib/domain/format';
import { nanosToCents } from '@/lib/domain/money';
import { formatPeriod, type PeriodId, type UsagePeriod } from '@/lib/domain/periods/period';
import { costOf, priceOfVersion, type PriceVersion } from '@/lib/domain/pricing/price';
import { monthOf } from '@/lib/domain/time';
import {
  lineIdOf,
  statusAtClose,
  sumCents,
  totalCentsOf,
  type Statement,
  type StatementLine,
} from './statement';

export interface PeriodCharge {
  periodId: PeriodId;
  meterKey: string;
  units: number;
  billedUnits: number;
  chargeNanos: bigint;
}

/** Units that a billed allowance covered. */
export interface IncludedUse {
  periodId: PeriodId;
  meterKey: string;
  price: PriceVersion;
  units: number;
}

/** A renewal that was voided because its customer cancelled while it was overdue. */
export interface ForgoneFee {
  invoiceId: string;
  start: Date;
  feeCents: number;
  use: IncludedUse[];
}

/** All that an organization's statements follow from. */
export interface BillingFacts {
  catalog: Catalog;
  createdAt: Date;
  takesPayments: boolean;
  /** Oldest first. */
  periods: UsagePeriod[];
  charges: PeriodCharge[];
  forgone: ForgoneFee[];
  interimBills: { periodId: PeriodId; amountCents: number }[];
  statements: Statement[];
}

type Owed = Omit<StatementLine, 'id' | 'meterName' | 'unit'>;

/**
 * The statements that are still to be made, up to and with `last`, oldest first. Each bills what
 * is owed by then less what earlier ones billed, so nothing is billed twice or missed.
 * @param always whether `last` gets one even if it has nothing to say
 */
export function draftStatements(
  facts: BillingFacts,
  last: UsagePeriod,
  always: boolean,
): Statement[] {
  const statements = facts.statements.map((statement) => ({ ...statement }));
  const drafts: Statement[] = [];
  for (const period of [...facts.periods.filter(({ id }) => id < last.id), last]) {
    if (statements.some((statement) => statement.period.id === period.id)) continue;
    const lines = linesFor(facts, statements, period);
    // Imported, from before the organization was here.
    const isHistory =
      monthOf(period.start) < monthOf(facts.createdAt) &&
      lines.every(({ amountCents }) => amountCents === 0);
    if ((lines.length === 0 || isHistory) && !(always && period === last)) continue;

    const carried = statements.filter(
      (earlier) => waitsToBeCarried(earlier) && earlier.period.id < period.id,
    );
    for (const earlier of carried) earlier.carriedTo = period.id;
    const amounts = {
      usageCents: sumCents(lines),
      carriedInCents: totalCentsOf(...carried),
      interimCents: sumCents(facts.interimBills.filter(({ periodId }) => periodId === period.id)),
    };
    const status = statusAtClose(totalCentsOf(amounts), facts.takesPayments);
    const draft = { period, status, lines, ...amounts, carriedTo: null };
    statements.push(draft);
    drafts.push(draft);
  }
  return drafts;
}

export function waitsToBeCarried({ status, carriedTo }: Statement): boolean {
  return status === 'carried' && carriedTo === null;
}

function linesFor(
  facts: BillingFacts,
  statements: Statement[],
  period: UsagePeriod,
): StatementLine[] {
  const { catalog } = facts;
  const billed = statements.flatMap(({ lines }) => lines);
  const isNewest = statements.every((statement) => statement.period.id < period.id);
  const corrections = statements.flatMap((earlier) => owedFor(facts, earlier.period, 'correction'));
  const unpaid = facts.forgone.flatMap((fee) => owedOfFee(catalog, fee, period.id));
  const further = (isNewest ? [...corrections, ...unpaid] : [])
    .map((owed) => lessBilled(owed, billed))
    .filter(({ amountCents }) => amountCents !== 0);
  return [...owedFor(facts, period, 'usage'), ...further].map((owed) => {
    const meter = findMeter(catalog, owed.meterKey);
    return {
      id: lineIdOf(owed),
      ...owed,
      meterName: meter?.name ?? owed.meterKey,
      unit: meter?.unit ?? 'units',
    };
  });
}

/** One for each meter, in the catalog's order, each rounded down once. */
function owedFor(
  { catalog, charges }: BillingFacts,
  period: UsagePeriod,
  kind: Owed['kind'],
): Owed[] {
  const position = ({ meterKey }: PeriodCharge): number =>
    catalog.meters.findIndex(({ key }) => key === meterKey);
  const about = { kind, about: period.id, aboutText: formatPeriod(period) };
  return charges
    .filter(({ periodId }) => periodId === period.id)
    .sort((a, b) => position(a) - position(b))
    .map(({ meterKey, units, billedUnits, chargeNanos }) => ({
      ...about,
      meterKey,
      units,
      billedUnits,
      amountCents: nanosToCents(chargeNanos),
    }));
}

/** The included units at the plan's price, and all together no more than the fee. */
function owedOfFee(
  catalog: Catalog,
  { invoiceId, start, feeCents, use }: ForgoneFee,
  through: PeriodId,
): Owed[] {
  const about = {
    kind: 'unpaid_use',
    about: invoiceId,
    aboutText: `the unpaid renewal of ${formatDate(start)}`,
  } as const;
  let roomCents = Math.max(0, feeCents);
  return catalog.meters.map(({ key: meterKey }) => {
    const own = use.filter((part) => part.meterKey === meterKey && part.periodId <= through);
    const units = own.reduce((sum, part) => sum + part.units, 0);
    const worth = own.reduce(
      (sum, part) => sum + costOf(priceOfVersion(part.price), part.units),
      0n,
    );
    const amountCents = Math.min(roomCents, nanosToCents(worth));
    roomCents -= amountCents;
    return { ...about, meterKey, units, billedUnits: units, amountCents };
  });
}

function lessBilled(owed: Owed, billed: StatementLine[]): Owed {
  const rest = { ...owed };
  for (const line of billed) {
    if (line.about !== owed.about || line.meterKey !== owed.meterKey) continue;
    rest.units -= line.units;
    rest.billedUnits -= line.billedUnits;
    rest.amountCents -= line.amountCents;
  }
  return rest;
}
