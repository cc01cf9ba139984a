import type { Snapshot } from '@/lib/domain/billing/snapshot';
import { expireOpenSessions } from '@/lib/infra/stripe/checkout';
import { isRefusal } from '@/lib/infra/stripe/errors';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import {
  readBillingAccount,
  updateBillingAccount,
  type Turn,
} from '@/lib/services/billing/sync/turn';

/** In this order, a session in another tab is either dead or shows here as a subscription. */
export async function closeCheckoutsAndSync(turn: Turn): Promise<Snapshot> {
  const { stripeCustomerId, checkoutExpiresAt } = await readBillingAccount(turn);
  if (stripeCustomerId === null || checkoutExpiresAt === null) return sync(turn);
  const refusal = await expireOpenSessions(turn.stripe, stripeCustomerId).catch(
    (error: unknown) => {
      if (isRefusal(error)) return error;
      throw error;
    },
  );
  const snapshot = await sync(turn);
  // Only a deleted customer excuses it.
  if (refusal && snapshot.customer) throw refusal;
  await updateBillingAccount(turn, { checkoutExpiresAt: null });
  return snapshot;
}
