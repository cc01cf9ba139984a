import type Stripe from 'stripe';
import { startingTerms, type NewSubscription } from './change-subscription';
import { isRefusal, undefinedIfMissing } from './errors';
import { everyPage, fromSeconds, idOf } from './wire';

export type CheckoutPlace =
  | { mode: 'embedded'; returnUrl: string }
  | { mode: 'hosted'; successUrl: string; cancelUrl: string };

export interface CheckoutSession {
  id: string;
  /** Set for a hosted session. */
  url: string | null;
  /** Set for an embedded session. */
  clientSecret: string | null;
  expiresAt: Date;
}

export async function createCheckoutSession(
  stripe: Stripe,
  subscription: NewSubscription,
  place: CheckoutPlace,
): Promise<CheckoutSession> {
  const session = await stripe.v1.checkout.sessions.create({
    mode: 'subscription',
    customer: subscription.customerId,
    client_reference_id: subscription.organizationId,
    line_items: [{ price: subscription.priceId, quantity: subscription.seats }],
    subscription_data: startingTerms(subscription),
    // Usage is billed later, so a plan that costs nothing today still needs a card.
    payment_method_collection: 'always',
    // Upgrades that apply only when paid do not work with bank debits.
    allowed_payment_method_types: ['card'],
    // Both follow the Dashboard unless set. Managed Payments allows no usage invoices.
    managed_payments: { enabled: false },
    adaptive_pricing: { enabled: false },
    ...(place.mode === 'embedded'
      ? { ui_mode: 'embedded_page', return_url: place.returnUrl }
      : { ui_mode: 'hosted_page', success_url: place.successUrl, cancel_url: place.cancelUrl }),
  });
  return {
    id: session.id,
    url: session.url,
    clientSecret: session.client_secret,
    expiresAt: fromSeconds(session.expires_at),
  };
}

/** Afterwards no earlier session can be paid, though one may have been paid just before. */
export async function expireOpenSessions(stripe: Stripe, customerId: string): Promise<void> {
  const { sessions } = stripe.v1.checkout;
  const open = await everyPage(sessions.list({ customer: customerId, status: 'open', limit: 100 }));
  for (const { id } of open) {
    await sessions.expire(id).catch(async (error: unknown) => {
      if (!isRefusal(error) || (await sessions.retrieve(id)).status === 'open') throw error;
    });
  }
}

export async function readCheckoutSession(
  stripe: Stripe,
  sessionId: string,
): Promise<{ customerId: string | null; status: string | null } | undefined> {
  const session = await stripe.v1.checkout.sessions.retrieve(sessionId).catch(undefinedIfMissing);
  return session && { customerId: idOf(session.customer), status: session.status };
}
