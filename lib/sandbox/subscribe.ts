import type { Interval } from '@/lib/domain/billing/subscription';
import { startCheckout } from '@/lib/services/billing/checkout/start-checkout';
import { syncOrganization } from '@/lib/services/billing/sync/sync-organization';
import type { Context } from '@/lib/services/context';
import { payCheckout } from './stripe/customer-actions';
import { stripeSimulator } from './stripe/simulator';

/** Goes through checkout with a good card, as a customer would. */
export async function subscribeWithGoodCard(
  ctx: Context,
  organizationId: string,
  choice: { planKey: string; interval?: Interval; trial?: false },
): Promise<void> {
  const session = await startCheckout(ctx, organizationId, { ...choice, mode: 'embedded' });
  await payCheckout(stripeSimulator(ctx), session.id, 'ok');
  await syncOrganization(ctx, organizationId);
}
