import type { Transaction } from '@/lib/infra/database/types';
import { enqueue } from '@/lib/infra/jobs';
import type { Actor } from '@/lib/services/accounts/caller';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Context } from '@/lib/services/context';
import type { OrganizationJob } from '@/lib/services/define-job';

export const CLOSE_ORGANIZATION: OrganizationJob = {
  name: 'close-organization',
};

/** Its usage, statements and invoices stay. What needs Stripe follows in a job. */
export async function markDeleted(
  ctx: Context,
  tx: Transaction,
  actor: Actor,
  organizationId: string,
): Promise<void> {
  const deletedAt = ctx.clock.now();
  await tx.organization.update({ where: { id: organizationId }, data: { deletedAt } });
  const after = { deleted_at: deletedAt };
  await recordAudit(ctx, tx, { actor, organizationId, action: 'organization.deleted', after });
  await enqueue(tx, CLOSE_ORGANIZATION, { organizationId });
}
