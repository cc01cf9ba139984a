import type { Meter } from '@/lib/domain/catalog/types';
import { invalidField } from '@/lib/domain/errors';
import { flatPrice, versionOf } from '@/lib/domain/pricing/price';
import { getOrCreate } from '@/lib/domain/records';
import type { Day } from '@/lib/domain/time';
import { LEVEL } from './buckets';
import type { Counters, Posting } from './counters';
import { NOTHING, withoutUnits, type Amounts, type Stretch } from './stretches';

/** Units to void, by where they were entered. */
export type VoidedUnits = Posting & { units: number };

/** Enters what the counters would hold had the units never been sent. */
export function enterVoids(counters: Counters, voided: readonly VoidedUnits[]): void {
  const byCounter = new Map<string, VoidedUnits[]>();
  for (const part of voided)
    getOrCreate(byCounter, `${part.bucket} ${part.meterKey}`, () => []).push(part);
  for (const parts of byCounter.values()) {
    const { bucket, meterKey } = parts[0] as VoidedUnits;
    const unitsByStretch = new Map<number, number>();
    for (const { units, ...posting } of parts) {
      if (posting.stretch === null) counters.enter('void', posting, { ...NOTHING, units: -units });
      else unitsByStretch.set(posting.stretch, (unitsByStretch.get(posting.stretch) ?? 0) + units);
    }
    const before = counters.find(bucket, meterKey)?.stretches ?? [];
    withoutUnits(before, unitsByStretch).forEach((after, stretch) => {
      const change = difference(after, before[stretch] as Stretch);
      if (Object.values(change).every((amount) => Number(amount) === 0)) return;
      counters.enter('void', { periodId: after.basis.periodId, bucket, meterKey, stretch }, change);
    });
  }
}

function difference(a: Amounts, b: Amounts): Amounts {
  return {
    units: a.units - b.units,
    billedUnits: a.billedUnits - b.billedUnits,
    chargeNanos: a.chargeNanos - b.chargeNanos,
    waivedNanos: a.waivedNanos - b.waivedNanos,
  };
}

export function assertLevelHolds(counters: Counters, meter: Meter): void {
  const level = counters.find(LEVEL, meter.key)?.units ?? 0;
  if (level >= 0) return;
  throw invalidField(
    'meter',
    `${meter.key} would stand at ${level}; void the events that lowered it first, or with these`,
  );
}

/** A run of the first release's live events: some included, then any billed ones, at one rate. */
export interface ReleasedRun extends Amounts {
  through: number;
  rateNanos: bigint | null;
}

/**
 * The first release stored no limit or price, so its usage opens a counter as one stretch. This
 * splits it into the runs that its events show, which a void can price again.
 */
export function splitOpening(
  counters: Counters,
  opening: Posting,
  runs: readonly ReleasedRun[],
): void {
  const stretches = counters.find(opening.bucket, opening.meterKey)?.stretches ?? [];
  const { basis, units } = stretches[0] as Stretch;
  const otherUnits = runs.reduce((rest, run) => rest - run.units, units);
  let [used, limit] = [otherUnits, 0];
  runs.forEach(({ through, rateNanos, ...amounts }, index) => {
    // Billing began at the limit. A run with nothing included shows only that it had not risen.
    if (amounts.units > amounts.billedUnits) limit = used + amounts.units - amounts.billedUnits;
    used += amounts.units;
    const billing = rateNanos !== null && {
      limit,
      price: versionOf(flatPrice(rateNanos)),
    };
    const own = { ...basis, sinceMs: index + 1, through, ...billing };
    counters.enter('opening', opening, difference(NOTHING, amounts));
    counters.enter('opening', { ...opening, stretch: stretches.length }, amounts, own);
  });
}

/** Where a live event of the first release lies, once its counter's opening is split. */
export function stretchOfReleased(stretches: readonly Stretch[], sequence: number): number {
  return Math.max(
    0,
    stretches.findIndex(({ basis }) => (basis.through ?? -1) >= sequence),
  );
}

/** The billed part of one row of the daily rollup. */
export interface DayCharge extends Pick<Amounts, 'billedUnits' | 'chargeNanos'> {
  day: Day;
  operation: string;
  apiKeyId: string;
}

/**
 * Which rows give up what a void credits, as negative amounts: first those of the voided events,
 * and then the earliest, whose units have moved into the allowance.
 * @param rows oldest first
 */
export function shareOutCredit(
  credit: Pick<Amounts, 'billedUnits' | 'chargeNanos'>,
  rows: readonly DayCharge[],
  voided: readonly DayCharge[],
): DayCharge[] {
  const keyOf = ({ day, apiKeyId, operation }: DayCharge): string =>
    `${day} ${apiKeyId} ${operation}`;
  const own = new Map(voided.map((row) => [keyOf(row), row]));
  const shares = rows.map((row) => ({ ...row, billedUnits: 0, chargeNanos: 0n }));
  let { billedUnits, chargeNanos } = credit;
  for (const mostFrom of [
    (row: DayCharge) => own.get(keyOf(row)) ?? NOTHING,
    (row: DayCharge) => row,
  ]) {
    rows.forEach((row, index) => {
      const share = shares[index] as DayCharge;
      const most = mostFrom(row);
      const units = Math.min(billedUnits, most.billedUnits, row.billedUnits + share.billedUnits);
      const nanos = [most.chargeNanos, row.chargeNanos + share.chargeNanos].reduce(
        (a, b) => (b < a ? b : a),
        chargeNanos,
      );
      share.billedUnits -= units;
      share.chargeNanos -= nanos;
      billedUnits -= units;
      chargeNanos -= nanos;
    });
  }
  return shares.filter((share) => share.billedUnits !== 0 || share.chargeNanos !== 0n);
}
