import { notFound } from '@/lib/domain/errors';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';

export function revokeKey(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  id: string,
): Promise<void> {
  return ctx.db.$transaction(async (tx) => {
    await lockOrganization(tx, organizationId);
    const where = { organizationId_id: { organizationId, id } };
    const key = await tx.apiKey.findUnique({ where });
    if (!key) throw notFound('API key');
    if (key.revokedAt) return;
    await tx.apiKey.update({ where, data: { revokedAt: ctx.clock.now() } });
    const before = { name: key.name, role: key.role, test: key.test, hint: key.hint };
    await recordAudit(ctx, tx, {
      actor,
      organizationId,
      action: 'key.revoked',
      target: id,
      before,
    });
  });
}
