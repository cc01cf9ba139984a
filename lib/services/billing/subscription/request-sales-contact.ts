import { AppError } from '@/lib/domain/errors';
import { DAY_MS } from '@/lib/domain/time';
import { newId } from '@/lib/infra/ids';
import { publishNotice } from '@/lib/services/accounts/notices/publish-notice';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';

/** So that the admins' list and inboxes cannot be flooded. */
const MOST_IN_A_DAY = 5;

/** No request replaces another. One that only repeats or completes one of today's is not stored twice. */
export function requestSalesContact(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  { planKey, ...given }: { planKey: string; email?: string; message?: string },
): Promise<void> {
  return ctx.db.$transaction(async (tx) => {
    const { billingEmail } = await lockOrganization(tx, organizationId);
    const now = ctx.clock.now();
    const [email, message] = [given.email ?? billingEmail, given.message ?? null];
    const today = await tx.salesRequest.findMany({
      where: { organizationId, createdAt: { gt: new Date(now.getTime() - DAY_MS) } },
    });
    const alike = today.filter((earlier) => earlier.planKey === planKey && earlier.email === email);
    if (alike.some((earlier) => message === null || earlier.message === message)) return;
    const blank = alike.find((earlier) => earlier.message === null);
    if (!blank && today.length >= MOST_IN_A_DAY) {
      throw new AppError(
        'LIMIT_REACHED',
        `Our sales team has your ${MOST_IN_A_DAY} requests from today, and will write to you. You can send more tomorrow.`,
      );
    }
    const id = blank?.id ?? newId('sales');
    await tx.salesRequest.upsert({
      where: { organizationId_id: { organizationId, id } },
      create: { organizationId, id, planKey, email, message, createdAt: now },
      update: { message },
    });
    const after = { plan: planKey };
    if (!blank)
      await recordAudit(ctx, tx, { actor, organizationId, action: 'sales.requested', after });
    await publishNotice(ctx, tx, {
      type: 'sales_requested',
      organizationId,
      data: { ...after, email, message },
    });
  });
}
