import { AppError } from '@/lib/domain/errors';
import { termsOf } from '@/lib/domain/terms';
import type { Actor } from '@/lib/services/accounts/caller';
import { issueKey, type IssuedKey, type NewKey } from '@/lib/services/accounts/keys/issue-key';
import { countKeys } from '@/lib/services/accounts/keys/list-keys';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';

export function createKey(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  key: NewKey,
): Promise<IssuedKey> {
  return ctx.db.$transaction(async (tx) => {
    const organization = await lockOrganization(tx, organizationId);
    const { plan } = termsOf(await getCatalog(ctx, tx), organization, ctx.clock.now());
    const count = await countKeys(tx, organizationId);
    if (plan.maxApiKeys !== null && count >= plan.maxApiKeys) {
      throw new AppError(
        'PLAN_QUOTA_EXCEEDED',
        `The ${plan.name} plan allows ${plan.maxApiKeys} API keys. Revoke one, or change plan.`,
      );
    }
    return issueKey(ctx, tx, actor, organizationId, key);
  });
}
