import { CYCLE_OF, type Interval } from '@/lib/domain/billing/subscription';
import type { Plan } from '@/lib/domain/catalog/types';
import { AppError } from '@/lib/domain/errors';

// Public ids are made from the catalog's keys, so they outlive any change of Stripe's own.

export function planIdOf({ key }: Pick<Plan, 'key'>): string {
  return `plan_${key}`;
}

export function planKeyOf(planId: string): string {
  const key = /^plan_(.+)$/.exec(planId)?.[1];
  if (key) return key;
  throw new AppError('INVALID_PLAN', 'plan_id: must be "plan_" and the key of a plan');
}

export function readPriceId(priceId: string): { planKey: string; interval: Interval } {
  const [, planKey, cycle] = /^price_(.+)_(monthly|annual)$/.exec(priceId) ?? [];
  if (planKey) return { planKey, interval: cycle === CYCLE_OF.year ? 'year' : 'month' };
  throw new AppError(
    'INVALID_PLAN',
    'price_id: must be "price_<plan>_monthly" or "price_<plan>_annual"',
  );
}
