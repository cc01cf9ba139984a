import type { PeriodId } from '@/lib/domain/periods/period';
import { costOf, costOfMore, priceOfVersion, type PriceVersion } from '@/lib/domain/pricing/price';

/** All that decides what usage costs, apart from the usage before it. It is stored as JSON. */
export type Basis = {
  periodId: PeriodId;
  /** These two place it among the organization's terms over time. */
  tenure: number;
  sinceMs: number;
  limit: number | null;
  /** What is left at least, counting from the tenure in which a lower plan began. */
  floor: { tenure: number; units: number } | null;
  /** Null when usage past the limit is not billed. */
  price: PriceVersion | null;
  /** The start of the subscription fee that pays for the allowance. */
  feeMs: number | null;
  /** Of usage that the first release stored: the last event's sequence, once that is worked out. */
  through?: number;
};

export interface Amounts {
  units: number;
  /** Those past the allowance, whether charged or waived. */
  billedUnits: number;
  chargeNanos: bigint;
  waivedNanos: bigint;
}

export const NOTHING: Readonly<Amounts> = {
  units: 0,
  billedUnits: 0,
  chargeNanos: 0n,
  waivedNanos: 0n,
};

/** A counter's usage on one basis. A void prices these again, and never the events one by one. */
export interface Stretch extends Amounts {
  basis: Basis;
}

export function addAmounts(
  total: Amounts,
  { units, billedUnits, chargeNanos, waivedNanos }: Amounts,
): void {
  total.units += units;
  if (billedUnits !== 0) total.billedUnits += billedUnits;
  if (chargeNanos !== 0n) total.chargeNanos += chargeNanos;
  if (waivedNanos !== 0n) total.waivedNanos += waivedNanos;
}

export function isSameBasis(a: Basis, b: Basis): boolean {
  return (
    a === b ||
    (a.tenure === b.tenure &&
      a.sinceMs === b.sinceMs &&
      a.periodId === b.periodId &&
      a.limit === b.limit &&
      a.price === b.price &&
      a.feeMs === b.feeMs &&
      a.through === b.through &&
      a.floor?.units === b.floor?.units)
  );
}

/**
 * How many more units the allowance covers; below zero when usage has passed it unbilled. Billed
 * units use up no allowance. Usage on earlier terms cannot take what a larger allowance after them
 * has given out since.
 * @param position the basis's own among the stretches, when it is not the newest
 */
export function allowanceLeft(
  stretches: readonly Stretch[],
  basis: Basis,
  position = stretches.length,
): number {
  if (basis.limit === null) return Infinity;
  let left = roomAt(stretches, basis, position);
  for (let index = 0; index < stretches.length; index++) {
    const { basis: later, units, billedUnits } = stretches[index] as Stretch;
    if (!comesAfter(later, index, basis, position) || units === billedUnits) continue;
    const loweredSince = later.floor !== null && later.floor.tenure > basis.tenure;
    if (later.limit === null || later.limit < basis.limit || loweredSince) continue;
    left = Math.min(left, roomAt(stretches, later, index));
  }
  return left;
}

function roomAt(stretches: readonly Stretch[], basis: Basis, position: number): number {
  let underLimit = basis.limit ?? Infinity;
  let overFloor = basis.floor?.units ?? -Infinity;
  for (let index = 0; index < stretches.length; index++) {
    const { basis: other, units, billedUnits } = stretches[index] as Stretch;
    if (comesAfter(other, index, basis, position)) continue;
    // In the first release, units billed on earlier terms did use up a later allowance.
    const countsBilled = basis.through !== undefined && index !== position;
    underLimit -= countsBilled ? units : units - billedUnits;
    if (basis.floor && other.tenure >= basis.floor.tenure) overFloor -= units - billedUnits;
  }
  return Math.max(underLimit, overFloor);
}

function comesAfter(a: Basis, positionOfA: number, b: Basis, positionOfB: number): boolean {
  return (a.tenure - b.tenure || a.sinceMs - b.sinceMs || positionOfA - positionOfB) > 0;
}

/** What more units on this basis come to, before any waiver. */
export function worthOf(
  stretches: readonly Stretch[],
  basis: Basis,
  units: number,
): { billedUnits: number; nanos: bigint } {
  if (basis.price === null) return FREE;
  const billedUnits = units - Math.max(0, allowanceLeft(stretches, basis));
  if (billedUnits <= 0) return FREE;
  const before = stretches.find((stretch) => isSameBasis(stretch.basis, basis))?.billedUnits ?? 0;
  return { billedUnits, nanos: costOfMore(priceOfVersion(basis.price), before, billedUnits) };
}

const FREE = { billedUnits: 0, nanos: 0n };

/**
 * The stretches as if the units had never been sent: billed units move into the allowance that
 * this frees, earliest terms first. No charge rises, and a waiver gives way before a charge does.
 * @param voided units, by the stretch's position
 */
export function withoutUnits(
  stretches: readonly Stretch[],
  voided: ReadonlyMap<number, number>,
): Stretch[] {
  const after = stretches.map((stretch, position) => {
    const units = voided.get(position) ?? 0;
    return {
      ...stretch,
      units: stretch.units - units,
      billedUnits: Math.max(0, stretch.billedUnits - units),
    };
  });
  const inOrder = [...after.entries()].sort(([i, a], [j, b]) =>
    comesAfter(a.basis, i, b.basis, j) ? 1 : -1,
  );
  for (const [position, stretch] of inOrder) {
    if (stretch.basis.price === null) continue;
    const left = Math.max(0, allowanceLeft(after, stretch.basis, position));
    stretch.billedUnits -= Math.min(stretch.billedUnits, left);
    const worth = costOf(priceOfVersion(stretch.basis.price), stretch.billedUnits);
    if (worth < stretch.chargeNanos) stretch.chargeNanos = worth;
    stretch.waivedNanos = worth - stretch.chargeNanos;
  }
  return after;
}
