import type { Allowance } from '@/lib/domain/terms';

/** How many of `units`, used on top of `usedBefore`, are charged for. */
export function billableUnits(allowance: Allowance, usedBefore: number, units: number): number {
  if (allowance.policy !== 'bill' || allowance.limit === null) return 0;
  return Math.max(0, usedBefore + units - Math.max(allowance.limit, usedBefore));
}

export function remainingOf(limit: number | null, usedAndHeld: number): number | null {
  return limit === null ? null : Math.max(0, limit - usedAndHeld);
}
