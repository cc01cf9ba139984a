import type { RemoteSubscription, Snapshot } from '@/lib/domain/billing/snapshot';
import { AppError } from '@/lib/domain/errors';
import type { Actor } from '@/lib/services/accounts/caller';
import { GATEWAY_DISABLED_REASON } from '@/lib/services/billing/gateway';
import { readBillingAccount, takeTurn, type Turn } from '@/lib/services/billing/sync/turn';
import type { Context } from '@/lib/services/context';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';

const MANAGED_REASON = 'Your plan is managed for you. Contact support to change it.';

/** A turn for something that customers do themselves, which a managed plan does not allow. */
export function takeCustomerTurn<T>(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  work: (turn: Turn) => Promise<T>,
): Promise<T> {
  return takeTurn(ctx, actor, organizationId, async (turn) => {
    if ((await readBillingAccount(turn)).managedPlanKey !== null) {
      throw new AppError('BILLING_PORTAL_DISABLED', MANAGED_REASON);
    }
    return work(turn);
  });
}

/** For whatever would start or prolong a subscription. */
export async function assertNotDeleted(ctx: Context, organizationId: string): Promise<void> {
  if ((await getOrganization(ctx.db, organizationId)).deletedAt) {
    throw new AppError('FORBIDDEN', 'This organization has been deleted.');
  }
}

/** Why the organization cannot buy or change anything itself, for pages to say beforehand. */
export function purchaseObstacle(
  ctx: Context,
  { managed }: { managed: boolean },
): string | undefined {
  if (managed) return MANAGED_REASON;
  return ctx.stripe ? undefined : GATEWAY_DISABLED_REASON;
}

export function requireLive({ live }: Snapshot): RemoteSubscription {
  if (!live) throw noSubscription();
  return live;
}

export function noSubscription(): AppError {
  return new AppError('SUBSCRIPTION_CONFLICT', 'There is no subscription. Choose a plan first.');
}
