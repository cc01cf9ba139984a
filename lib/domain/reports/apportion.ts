import { nanosToCents } from '@/lib/domain/money';

/** A bill's line is rounded down once, so its parts share its cents out, and none is rounded by itself. */
export function withAmounts<Part extends { chargeNanos: bigint }>(
  parts: Part[],
): (Part & { amountCents: number })[] {
  const charges = parts.map(({ chargeNanos }) => chargeNanos);
  const cents = apportion(nanosToCents(charges.reduce((sum, nanos) => sum + nanos, 0n)), charges);
  return parts.map((part, index) => ({ ...part, amountCents: cents[index] ?? 0 }));
}

/**
 * Splits a whole number in proportion to `weights`, so that the parts add up to it exactly. What
 * rounding down leaves over goes to the largest remainders, the earlier one first.
 */
export function apportion(total: number, weights: readonly bigint[]): number[] {
  const whole = weights.reduce((sum, weight) => sum + weight, 0n);
  if (whole === 0n) return weights.map(() => 0);
  const parts = weights.map((weight) => ({
    amount: Number((BigInt(total) * weight) / whole),
    remainder: (BigInt(total) * weight) % whole,
  }));
  const leftOver = parts.reduce((rest, { amount }) => rest - amount, total);
  const byRemainder = parts.toSorted((a, b) => Number(b.remainder - a.remainder));
  for (const part of byRemainder.slice(0, leftOver)) part.amount += 1;
  return parts.map(({ amount }) => amount);
}
