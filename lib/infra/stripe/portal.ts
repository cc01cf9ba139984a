import type Stripe from 'stripe';
import { everyPage, TAGS } from './wire';

/** Raise it when `FEATURES` changes, and a new configuration is made. */
const REVISION = '1';

/** Plan changes are off, so that they have one code path: ours. */
const FEATURES: Stripe.BillingPortal.ConfigurationCreateParams.Features = {
  customer_update: { enabled: true, allowed_updates: ['email', 'address', 'tax_id'] },
  invoice_history: { enabled: true },
  payment_method_update: { enabled: true },
  subscription_cancel: { enabled: true, mode: 'at_period_end', proration_behavior: 'none' },
  subscription_update: { enabled: false },
};

export async function findPortalConfiguration(stripe: Stripe): Promise<string | undefined> {
  const all = await everyPage(stripe.v1.billingPortal.configurations.list({ limit: 100 }));
  return all.find(({ active, metadata }) => active && metadata?.[TAGS.portal] === REVISION)?.id;
}

export async function ensurePortalConfiguration(stripe: Stripe): Promise<string> {
  const existing = await findPortalConfiguration(stripe);
  if (existing) return existing;
  const created = await stripe.v1.billingPortal.configurations.create({
    features: FEATURES,
    metadata: { [TAGS.portal]: REVISION },
  });
  return created.id;
}

export async function createPortalSession(
  stripe: Stripe,
  customerId: string,
  returnUrl: string,
): Promise<string> {
  const session = await stripe.v1.billingPortal.sessions.create({
    customer: customerId,
    return_url: returnUrl,
    configuration: await ensurePortalConfiguration(stripe),
  });
  return session.url;
}
