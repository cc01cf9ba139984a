import type Stripe from 'stripe';
import { CYCLE_OF } from '@/lib/domain/billing/subscription';
import { isLiveStripeKey, type StripeKeys } from '@/lib/infra/config/config';
import { API_VERSION } from '@/lib/infra/stripe/client';
import { asStripeError } from '@/lib/infra/stripe/errors';
import { findPortalConfiguration } from '@/lib/infra/stripe/portal';
import { findPrice } from '@/lib/infra/stripe/prices';
import { findWebhookEndpoints } from '@/lib/infra/stripe/webhooks';
import { withGateway } from '@/lib/services/billing/gateway';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { webhookUrl } from './register-webhook';
import { pricesOnOffer } from './sync-catalog';

export interface SetupCheck {
  name: string;
  ok: boolean;
  detail: string;
  /** How to mend it. */
  fix?: string;
}

const RUN_SETUP = 'Run "headroom stripe setup".';

const passed = (name: string, detail: string): SetupCheck => ({ name, ok: true, detail });
const failed = (name: string, detail: string, fix: string): SetupCheck => ({
  name,
  ok: false,
  detail,
  fix,
});

/** Changes nothing at Stripe. */
export async function checkStripeSetup(ctx: Context): Promise<SetupCheck[]> {
  const keys = ctx.stripe;
  if (!keys) return [passed('Stripe', 'The gateway is disabled, so no payments are taken.')];
  if (keys.origin) return [passed('Stripe', 'The simulator stands in, so no money moves.')];
  return withGateway(ctx, ({ stripe }) => checkAccount(ctx, stripe, keys));
}

export async function checkAccount(
  ctx: Context,
  stripe: Stripe,
  keys: StripeKeys,
): Promise<SetupCheck[]> {
  try {
    return [
      checkKeys(keys),
      await checkPrices(ctx, stripe),
      await checkPortal(stripe),
      await checkWebhook(ctx, stripe),
    ];
  } catch (error) {
    const failure = asStripeError(error);
    if (!failure) throw error;
    const refused = failure.statusCode === 401 || failure.statusCode === 403;
    return [
      refused
        ? failed(
            'Stripe keys',
            'Stripe refused the key.',
            'Check STRIPE_SECRET_KEY and its rights.',
          )
        : failed('Stripe', 'Stripe did not answer.', 'Check the way to api.stripe.com:443.'),
    ];
  }
}

function checkKeys({ secretKey, publishableKey }: StripeKeys): SetupCheck {
  const name = 'Stripe keys';
  const live = isLiveStripeKey(secretKey);
  if (!publishableKey.startsWith('pk_') || live !== isLiveStripeKey(publishableKey)) {
    const fix = `Set STRIPE_PUBLISHABLE_KEY to the account's pk_${live ? 'live' : 'test'}_ key.`;
    return failed(name, 'The publishable key does not go with the secret key.', fix);
  }
  return passed(name, live ? 'Live mode: cards are charged.' : 'Test mode: no money moves.');
}

async function checkPrices(ctx: Context, stripe: Stripe): Promise<SetupCheck> {
  const name = 'Stripe prices';
  const wanted = pricesOnOffer(await getCatalog(ctx)).flatMap(({ prices }) => prices);
  const missing: string[] = [];
  for (const spec of wanted) {
    const price = await findPrice(stripe, spec);
    if (!price?.active) missing.push(`${spec.planKey} ${CYCLE_OF[spec.interval]}`);
  }
  return missing.length > 0
    ? failed(name, `Missing or archived: ${missing.join(', ')}.`, RUN_SETUP)
    : passed(name, `All ${wanted.length} match the catalog.`);
}

async function checkPortal(stripe: Stripe): Promise<SetupCheck> {
  const name = 'Stripe portal';
  return (await findPortalConfiguration(stripe))
    ? passed(name, 'Configured.')
    : failed(name, 'It has no configuration.', RUN_SETUP);
}

async function checkWebhook(ctx: Context, stripe: Stripe): Promise<SetupCheck> {
  const name = 'Stripe webhook';
  const url = webhookUrl(ctx);
  const endpoints = await findWebhookEndpoints(stripe, url);
  const endpoint = endpoints.find(({ apiVersion }) => apiVersion === API_VERSION);
  if (!endpoint) {
    const other = endpoints[0] && (endpoints[0].apiVersion ?? "the account's default");
    const detail = other
      ? `Its API version is ${other}, not ${API_VERSION}.`
      : `No endpoint is registered for ${url}.`;
    return failed(name, detail, `${RUN_SETUP} Then set the STRIPE_WEBHOOK_SECRET that it prints.`);
  }
  if (!endpoint.enabled) return failed(name, 'The endpoint is disabled.', RUN_SETUP);
  if (endpoint.missingEvents.length > 0) {
    return failed(name, `It does not get ${endpoint.missingEvents.join(', ')}.`, RUN_SETUP);
  }
  return passed(name, `${url} at ${API_VERSION}.`);
}
