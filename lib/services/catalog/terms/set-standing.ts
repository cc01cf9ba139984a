import type { Organization, Transaction } from '@/lib/infra/database/types';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { announceLimitsChanged } from '@/lib/services/accounts/notices/limits-changed';

export interface ServiceStanding {
  /** Null is the default plan. */
  planKey: string | null;
  suspendedAt: Date | null;
}

/**
 * The one way to change which plan is in force, or whether service is suspended.
 * @param before what `lockOrganization` returned in this transaction
 */
export async function setStanding(
  ctx: Context,
  tx: Transaction,
  actor: Actor,
  before: Organization,
  { planKey, suspendedAt }: ServiceStanding,
): Promise<void> {
  const suspensionChanged = before.suspendedAt?.getTime() !== suspendedAt?.getTime();
  if (before.planKey === planKey && !suspensionChanged) return;

  const organizationId = before.id;
  const { defaultPlanKey } = await getCatalog(ctx, tx);
  const [oldPlan, newPlan] = [before.planKey ?? defaultPlanKey, planKey ?? defaultPlanKey];
  await tx.$executeRaw`
    UPDATE organizations SET plan_key = ${planKey}, suspended_at = ${suspendedAt} WHERE id = ${organizationId}`;
  if (oldPlan !== newPlan) {
    await tx.$executeRaw`UPDATE organizations SET overrides = NULL WHERE id = ${organizationId}`;
    await recordAudit(ctx, tx, {
      actor,
      organizationId,
      action: 'plan.changed',
      before: { plan: oldPlan, ...(before.overrides && { overrides: before.overrides }) },
      after: { plan: newPlan },
    });
  }
  if (suspensionChanged) {
    await recordAudit(ctx, tx, {
      actor,
      organizationId,
      action: 'suspension.changed',
      before: { suspended_at: before.suspendedAt },
      after: { suspended_at: suspendedAt },
    });
  }
  await announceLimitsChanged(ctx, tx, organizationId, oldPlan === newPlan ? 'suspension' : 'plan');
}
