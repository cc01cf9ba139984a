import type { Snapshot } from '@/lib/domain/billing/snapshot';
import { fillBillingEmail } from '@/lib/services/accounts/organizations/update-organization';
import { isLive } from '@/lib/domain/billing/subscription';
import type { Transaction } from '@/lib/infra/database/types';
import { changeBillingRecords } from './change-billing-records';
import { renewLease } from './lease';
import { nextSyncAt } from '@/lib/domain/billing/next-sync';
import { storeInvoices } from './store-invoices';
import { storeSubscriptions } from './store-subscriptions';
import type { Turn } from './turn';

/** All or nothing. `alongside` joins the transaction. */
export function storeSnapshot(
  turn: Turn,
  snapshot: Snapshot,
  alongside?: (tx: Transaction) => Promise<unknown>,
): Promise<void> {
  const { ctx, actor, organizationId } = turn;
  const { customer, card, subscriptions, live } = snapshot;
  if (subscriptions.filter(isLive).length > 1) {
    ctx.log.warn({ organizationId }, 'The customer has more than one live subscription at Stripe.');
  }
  return changeBillingRecords(ctx, actor, organizationId, async (tx, stored) => {
    // A holder that stalled past its lease must not overwrite a newer snapshot.
    await renewLease(tx, turn);
    const now = ctx.clock.now();
    const checkoutExpiresAt = stored.payer?.checkoutExpiresAt ?? null;
    await tx.$executeRaw`
      UPDATE billing_accounts SET card = ${card && JSON.stringify(card)}::jsonb,
        default_payment_method_id = ${customer?.defaultCard?.id ?? null},
        balance_cents = ${customer?.balanceCents ?? 0}, synced_at = ${now},
        sync_due_at = ${nextSyncAt(snapshot, checkoutExpiresAt, now)}
      WHERE organization_id = ${organizationId}`;
    // Checkout asks for an address when we have none.
    const isFirstSight =
      live &&
      !stored.subscriptions.some(({ stripeSubscriptionId }) => stripeSubscriptionId === live.id);
    if (isFirstSight && customer?.email) {
      await fillBillingEmail(tx, organizationId, customer.email);
    }
    await storeSubscriptions(turn, tx, stored.subscriptions, snapshot);
    await storeInvoices(turn, tx, snapshot);
    await alongside?.(tx);
  });
}
