import type { Transaction } from '@/lib/infra/database/types';
import { enqueue, type JobType } from '@/lib/infra/jobs';
import { recordAudit } from '@/lib/services/audit/record-audit';
import type { Actor } from '@/lib/services/auth/caller';
import { stopRenewing } from '@/lib/services/billing/subscription/cancel-subscription';
import type { Context } from '@/lib/services/context';
import { listKeys } from '@/lib/services/keys/list-keys';
import { revokeKey } from '@/lib/services/keys/revoke-key';

export const CLOSE_ORGANIZATION: JobType<{ organizationId: string }> = {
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

/** Nobody can sign in any more to revoke a key or to cancel, so we do both for them. */
export async function closeOrganization(ctx: Context, organizationId: string): Promise<void> {
  const actor = { type: 'clerk' } as const;
  for (const { id } of await listKeys(ctx, organizationId)) {
    await revokeKey(ctx, actor, organizationId, id);
  }
  await stopRenewing(ctx, actor, organizationId);
}
