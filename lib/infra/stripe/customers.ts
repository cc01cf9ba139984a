import type Stripe from 'stripe';
import type { RemoteCustomer } from '@/lib/domain/billing/snapshot';
import type { Card } from '@/lib/domain/billing/subscription';
import { expanded, TAGS, toSeconds } from './wire';

/** It takes nothing that can change, so that a retry under the same key is the same request. */
export async function createCustomer(
  stripe: Stripe,
  organizationId: string,
  idempotencyKey: string,
): Promise<string> {
  const metadata = { [TAGS.organization]: organizationId };
  return (await stripe.v1.customers.create({ metadata }, { idempotencyKey })).id;
}

export async function updateCustomer(
  stripe: Stripe,
  customerId: string,
  { name, email }: { name: string; email: string | null },
): Promise<void> {
  await stripe.v1.customers.update(customerId, { name, email: email ?? '' });
}

/**
 * Undefined when the customer was deleted. One that Stripe has never heard of is an error: our key
 * is then for another account or mode, and reading that as "deleted" would end every subscription.
 */
export async function readCustomer(
  stripe: Stripe,
  customerId: string,
): Promise<RemoteCustomer | undefined> {
  const customer = await stripe.v1.customers.retrieve(customerId, {
    expand: ['invoice_settings.default_payment_method'],
  });
  if (customer.deleted) return undefined;
  return {
    id: customer.id,
    email: customer.email,
    balanceCents: customer.balance,
    defaultCard: toCard(customer.invoice_settings.default_payment_method),
  };
}

export async function setDefaultCard(
  stripe: Stripe,
  customerId: string,
  paymentMethodId: string,
): Promise<void> {
  await stripe.v1.customers.update(customerId, {
    invoice_settings: { default_payment_method: paymentMethodId },
  });
}

/** Null unless the payment was by a card that was entered since then, and that Stripe has kept. */
export async function readPayingCard(
  stripe: Stripe,
  paymentId: string,
  since: Date,
): Promise<Card | null> {
  const intent = await stripe.v1.paymentIntents.retrieve(paymentId, { expand: ['payment_method'] });
  const method = expanded(intent.payment_method);
  return method?.type === 'card' && method.created >= toSeconds(since) ? toCard(method) : null;
}

/** Null for a payment method that has been detached, since it can no longer be charged. */
export function toCard(reference: string | Stripe.PaymentMethod | null): Card | null {
  const method = expanded(reference);
  if (!method?.customer) return null;
  const { id, type, card } = method;
  return { id, type, brand: card?.brand ?? null, last4: card?.last4 ?? null };
}
