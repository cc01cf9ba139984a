import { listKeys } from '@/lib/services/accounts/keys/list-keys';
import { revokeKey } from '@/lib/services/accounts/keys/revoke-key';
import { stopRenewing } from '@/lib/services/billing/subscription/cancel-subscription';
import type { Context } from '@/lib/services/context';

/** Nobody can sign in any more to revoke a key or to cancel, so we do both for them. */
export async function closeOrganization(ctx: Context, organizationId: string): Promise<void> {
  const actor = { type: 'clerk' } as const;
  for (const { id } of await listKeys(ctx, organizationId)) {
    await revokeKey(ctx, actor, organizationId, id);
  }
  await stopRenewing(ctx, actor, organizationId);
}
