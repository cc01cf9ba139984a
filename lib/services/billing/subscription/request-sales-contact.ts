import { DAY_MS } from '@/lib/domain/time';
import { newId } from '@/lib/infra/ids';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';

/** Asking again within a day amends the request, so that the admins' list cannot be flooded. */
export function requestSalesContact(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  { planKey, email, message }: { planKey: string; email?: string; message?: string },
): Promise<void> {
  return ctx.db.$transaction(async (tx) => {
    const { billingEmail } = await lockOrganization(tx, organizationId);
    const now = ctx.clock.now();
    const { count } = await tx.salesRequest.updateMany({
      where: { organizationId, planKey, createdAt: { gt: new Date(now.getTime() - DAY_MS) } },
      data: { email, message },
    });
    if (count > 0) return;
    const contact = { email: email ?? billingEmail, message };
    await tx.salesRequest.create({
      data: { organizationId, id: newId('sales'), planKey, ...contact, createdAt: now },
    });
    const after = { plan: planKey };
    await recordAudit(ctx, tx, { actor, organizationId, action: 'sales.requested', after });
  });
}
