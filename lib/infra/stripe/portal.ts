import type Stripe from 'stripe';
import { everyPage, TAGS } from './wire';

/** Raise it when `FEATURES` changes, and a new configuration is made. */
const REVISION = '2';

/** Plan changes are off, so that they have one code path: ours. */
const FEATURES: Stripe.BillingPortal.ConfigurationCreateParams.Features = {
  customer_update: { enabled: true, allowed_updates: ['email', 'address', 'tax_id'] },
  invoice_history: { enabled: true },
  subscription_cancel: { enabled: true, mode: 'at_period_end', proration_behavior: 'none' },
  subscription_update: { enabled: false },
};

const CARDS_ONLY = 'Headroom: cards only';

/** These wallets give a card too. */
const CARD_METHODS = ['card', 'apple_pay', 'google_pay'];

export async function findPortalConfiguration(stripe: Stripe): Promise<string | undefined> {
  const all = await everyPage(stripe.v1.billingPortal.configurations.list({ limit: 100 }));
  return all.find(({ active, metadata }) => active && metadata?.[TAGS.portal] === REVISION)?.id;
}

export async function ensurePortalConfiguration(stripe: Stripe): Promise<string> {
  const existing = await findPortalConfiguration(stripe);
  if (existing) return existing;
  const created = await stripe.v1.billingPortal.configurations.create({
    features: {
      ...FEATURES,
      payment_method_update: {
        enabled: true,
        payment_method_configuration: await ensureCardsOnly(stripe),
      },
    },
    metadata: { [TAGS.portal]: REVISION },
  });
  return created.id;
}

/** The portal otherwise offers whatever the account does, and an upgrade cannot wait for a bank debit. */
async function ensureCardsOnly(stripe: Stripe): Promise<string> {
  const configurations = stripe.v1.paymentMethodConfigurations;
  const configuration =
    (await everyPage(configurations.list({ limit: 100 }))).find(
      ({ active, name }) => active && name === CARDS_ONLY,
    ) ??
    (await configurations.create({
      name: CARDS_ONLY,
      card: { display_preference: { preference: 'on' } },
    }));
  const others = Object.entries(configuration).flatMap(([method, setting]) =>
    setting?.display_preference?.value === 'on' && !CARD_METHODS.includes(method)
      ? [[method, { display_preference: { preference: 'off' } }]]
      : [],
  );
  if (others.length > 0) await configurations.update(configuration.id, Object.fromEntries(others));
  return configuration.id;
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
