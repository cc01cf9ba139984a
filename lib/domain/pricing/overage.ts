import type { Allowance } from '@/lib/domain/terms';
import { costOfMore } from './price';

/** What `units` on top of `usedBefore` cost, when one allowance holds for the whole period. */
export function chargeFor(
  { policy, limit, price }: Pick<Allowance, 'policy' | 'limit' | 'price'>,
  usedBefore: number,
  units: number,
): bigint {
  if (policy !== 'bill' || limit === null) return 0n;
  const billedBefore = Math.max(0, usedBefore - limit);
  return costOfMore(price, billedBefore, Math.max(0, usedBefore + units - limit) - billedBefore);
}
