import Stripe from 'stripe';
import { z } from 'zod';
import { AppError, parseOrThrow } from '@/lib/domain/errors';
import { idSchema } from '@/lib/domain/text';
import { everyPage } from './wire';

export const WEBHOOK_PATH = '/api/v1/billing/stripe_webhook';

/** Whatever can change our copy. Drafts are left out: nothing depends on them. */
export const WEBHOOK_EVENTS: Stripe.WebhookEndpointCreateParams.EnabledEvent[] = [
  'checkout.session.completed',
  'customer.updated',
  'customer.deleted',
  'customer.subscription.created',
  'customer.subscription.updated',
  'customer.subscription.deleted',
  'customer.subscription.paused',
  'customer.subscription.resumed',
  'customer.subscription.pending_update_applied',
  'customer.subscription.pending_update_expired',
  'customer.subscription.trial_will_end',
  'subscription_schedule.updated',
  'subscription_schedule.released',
  'subscription_schedule.canceled',
  'subscription_schedule.aborted',
  'invoice.finalized',
  'invoice.paid',
  'invoice.payment_failed',
  'invoice.payment_action_required',
  'invoice.voided',
  'invoice.marked_uncollectible',
  'payment_method.attached',
  'payment_method.automatically_updated',
  'payment_method.detached',
];

/** All that we take from an event: whose state to fetch again. */
export interface WebhookNotice {
  id: string;
  type: string;
  customerId: string | null;
  invoiceId: string | null;
}

const optionalId = idSchema.nullish().catch(null);
const eventSchema = z.object({
  id: idSchema,
  type: idSchema,
  data: z.object({
    object: z.object({ id: optionalId, object: optionalId, customer: optionalId }),
    previous_attributes: z.object({ customer: optionalId }).nullish(),
  }),
});

export function verifyWebhook(
  body: Buffer,
  signature: string | null,
  secret: string,
): WebhookNotice {
  let event: unknown;
  try {
    event = Stripe.webhooks.constructEvent(body, signature ?? '', secret);
  } catch (cause) {
    const message = 'Stripe-Signature is missing, too old, or not that of this snapshot event.';
    throw new AppError('INVALID_SIGNATURE', message, { cause });
  }
  const { id, type, data } = parseOrThrow(eventSchema, event);
  const idIfA = (kind: string): string | null =>
    data.object.object === kind ? (data.object.id ?? null) : null;
  // A detached card names its customer only among the previous values.
  const customerId =
    idIfA('customer') ?? data.object.customer ?? data.previous_attributes?.customer ?? null;
  return { id, type, customerId, invoiceId: idIfA('invoice') };
}

export interface WebhookEndpoint {
  id: string;
  enabled: boolean;
  apiVersion: string | null;
  missingEvents: string[];
}

export async function findWebhookEndpoints(
  stripe: Stripe,
  url: string,
): Promise<WebhookEndpoint[]> {
  const all = await everyPage(stripe.v1.webhookEndpoints.list({ limit: 100 }));
  return all
    .filter((endpoint) => endpoint.url === url)
    .map(({ id, status, api_version, enabled_events }) => ({
      id,
      enabled: status === 'enabled',
      apiVersion: api_version,
      missingEvents: enabled_events.includes('*')
        ? []
        : WEBHOOK_EVENTS.filter((type) => !enabled_events.includes(type)),
    }));
}

/** Gives the signing secret, which Stripe shows only now. */
export async function createWebhookEndpoint(stripe: Stripe, url: string): Promise<string> {
  const { secret } = await stripe.v1.webhookEndpoints.create({
    url,
    enabled_events: WEBHOOK_EVENTS,
    api_version: Stripe.API_VERSION,
    description: 'Headroom',
  });
  if (!secret) throw new Error('Stripe made the webhook endpoint but gave no signing secret.');
  return secret;
}

export async function repairWebhookEndpoint(stripe: Stripe, id: string): Promise<void> {
  await stripe.v1.webhookEndpoints.update(id, { enabled_events: WEBHOOK_EVENTS, disabled: false });
}

export async function deleteWebhookEndpoint(stripe: Stripe, id: string): Promise<void> {
  await stripe.v1.webhookEndpoints.del(id);
}
