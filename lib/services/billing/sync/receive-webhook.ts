import { verifyWebhook, WEBHOOK_EVENTS } from '@/lib/infra/stripe/webhooks';
import { requireStripeKeys } from '@/lib/services/billing/gateway';
import type { Context } from '@/lib/services/context';
import { processStripeEvent } from './stripe-events';

/** Returns only once our copy is up to date. Any failure throws, so that Stripe sends it again. */
export async function receiveStripeWebhook(
  ctx: Context,
  body: Buffer,
  signature: string | null,
): Promise<void> {
  const { webhookSecret } = requireStripeKeys(ctx);
  const { id, type, customerId, invoiceId } = verifyWebhook(body, signature, webhookSecret);
  if (customerId === null || !WEBHOOK_EVENTS.some((wanted) => wanted === type)) return;
  const select = { organizationId: true };
  // The Stripe account may have other customers than ours; an invoice may be a deleted one's.
  const owner =
    (await ctx.db.payer.findFirst({ where: { stripeCustomerId: customerId }, select })) ??
    (invoiceId &&
      (await ctx.db.invoice.findFirst({ where: { stripeInvoiceId: invoiceId }, select })));
  if (!owner) return;

  const { organizationId } = owner;
  await ctx.db.stripeEvent.createMany({
    data: { organizationId, id, type, receivedAt: ctx.clock.now() },
    skipDuplicates: true,
  });
  await processStripeEvent(ctx, organizationId, id, invoiceId);
}
