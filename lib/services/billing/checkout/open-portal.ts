import { allowedReturnUrl } from '@/lib/domain/billing/return-url';
import { MINUTE_MS } from '@/lib/domain/time';
import { createPortalSession } from '@/lib/infra/stripe/portal';
import { takeCustomerTurn } from '@/lib/services/billing/subscription/self-service';
import { LOOK_AGAIN_MS } from '@/lib/domain/billing/next-sync';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import { SYSTEM, updateBillingAccount } from '@/lib/services/billing/sync/turn';
import type { Context } from '@/lib/services/context';
import { customerFor } from './ensure-customer';

/** Stripe's own bound on an address that has not been opened. */
const LINK_LIFE_MS = 5 * MINUTE_MS;

/** @param field what the caller's API calls the return address, for the error message */
export async function openPortal(
  ctx: Context,
  organizationId: string,
  {
    returnUrl = '/dashboard/invoices',
    field = 'return_url',
  }: { returnUrl?: string; field?: string } = {},
): Promise<{ url: string; expiresAt: Date }> {
  const allowed = allowedReturnUrl(ctx.config, field, returnUrl);
  return takeCustomerTurn(ctx, SYSTEM, organizationId, async (turn) => {
    const customerId = await customerFor(turn, await sync(turn));
    const nowMs = ctx.clock.now().getTime();
    await updateBillingAccount(turn, { syncDueAt: new Date(nowMs + LOOK_AGAIN_MS) });
    const url = await createPortalSession(turn.stripe, customerId, allowed);
    return { url, expiresAt: new Date(nowMs + LINK_LIFE_MS) };
  });
}
