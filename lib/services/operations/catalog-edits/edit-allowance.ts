import { changeItem, PLANS } from '@/lib/domain/catalog/edits';
import { planInForce } from '@/lib/domain/catalog/lookup';
import type { Plan, PlanAllowance } from '@/lib/domain/catalog/types';
import { NOT_INCLUDED } from '@/lib/domain/terms';
import type { Actor } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { saveCatalog } from './save-catalog';

/** Changes one allowance as it stands under the lock, so it needs no version to be safe. */
export async function editAllowance(
  ctx: Context,
  actor: Actor,
  { planKey, meterKey }: { planKey: string; meterKey: string },
  change: (allowance: PlanAllowance) => PlanAllowance,
): Promise<Plan> {
  const edit = changeItem(PLANS, planKey, (plan) => {
    const allowance = change(plan.allowances[meterKey] ?? NOT_INCLUDED);
    return { ...plan, allowances: { ...plan.allowances, [meterKey]: allowance } };
  });
  return planInForce((await saveCatalog(ctx, actor, { edit })).catalog, planKey);
}
