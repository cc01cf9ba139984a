import { beforeAll, onTestFinished } from 'vitest';
import { startCheckout } from '@/lib/services/billing/checkout/start-checkout';
import { withGateway } from '@/lib/services/billing/gateway';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import { appForTest, useApp } from '@/tests/support/app';
import { stripeOf } from '@/tests/support/stripe';

export const API = '/api/v1/billing';

/** April has 30 days, so its halfway point is the 16th at midnight. */
export const APRIL = '2026-04-01T00:00:00Z';

/** The SDK still retries a failed request, but without its half second of waiting. */
function retryAtOnce({ ctx }) {
  return withGateway(ctx, async ({ stripe }) => {
    stripe.getInitialNetworkRetryDelay = () => 0;
  });
}

/** An app with Stripe's controls, for a test that moves the clock. */
export async function ownApp(options?) {
  const app = await appForTest({ now: APRIL, ...options });
  await retryAtOnce(app);
  return { app, stripe: stripeOf(app) };
}

/** One app for tests that leave its clock alone. Call what it returns in each of them. */
export function sharedApp(options?) {
  const app = useApp({ now: APRIL, ...options });
  beforeAll(() => retryAtOnce(app));
  return () => {
    const stripe = stripeOf(app);
    onTestFinished(async () => {
      stripe.heal();
      await stripe.releaseWebhooks();
    });
    return { app, stripe };
  };
}

/** A free organization, with the calls that these tests make most. */
export async function newCustomer(app) {
  const org = await app.createOrganization();
  const stripe = stripeOf(app);
  const view = () => getSubscription(app.ctx, org.id);
  const atStripe = async (resource, params?) => {
    const customer = (await view()).stripeCustomerId;
    return (await stripe.sdk.v1[resource].list({ customer, limit: 100, ...params })).data.reverse();
  };
  return Object.assign(org, {
    view,
    checkout: (plan, fields?) => org.admin.post(`${API}/checkout`, { plan, ...fields }),
    subscribe: (plan, fields?, headers?) =>
      org.billing.post(`${API}/subscribe`, { plan, email: 'ap@example.com', ...fields }, headers),
    preview: async (plan, fields?) =>
      (await org.billing.post(`${API}/subscription/preview`, { plan, ...fields })).body,
    cancel: (body?) => org.billing.delete(`${API}/subscription`, body),
    resume: () => org.billing.post(`${API}/subscription/resume`),
    subscription: async () => (await org.billing.get(`${API}/subscription`)).body,
    /** Oldest first, as are the next three. */
    invoices: async () => (await org.billing.get(`${API}/invoices`)).body.invoices.reverse(),
    statements: async () => (await org.billing.get(`${API}/statements`)).body.statements.reverse(),
    stripeInvoices: () => atStripe('invoices'),
    stripeSubscriptions: () => atStripe('subscriptions', { status: 'all' }),
    /** Each amount that Stripe has taken from the card. */
    charges: async () =>
      (await atStripe('invoices')).map(({ amount_paid }) => amount_paid).filter(Boolean),
    setCard: async (card) => stripe.setCard((await view()).stripeCustomerId, card),
  });
}

/** Has paid at checkout with a good card, and so is on trial if the plan has one. */
export async function subscriber(app, plan, fields?) {
  const org = await newCustomer(app);
  const { body } = await org.checkout(plan, fields);
  await stripeOf(app).payCheckout(body.session_id);
  return org;
}

/** On a plan that has a trial, past it. */
export async function payingSubscriber(app, plan) {
  const org = await newCustomer(app);
  const { id } = await startCheckout(app.ctx, org.id, {
    planKey: plan,
    mode: 'hosted',
    trial: false,
  });
  await stripeOf(app).payCheckout(id);
  return org;
}

/** Records what the app publishes from now on, which the job queue forgets once it is sent. */
export async function recordEvents({ ctx }) {
  await ctx.db.$executeRaw`CREATE TABLE published (n serial, event jsonb)`;
  await ctx.db.$executeRaw`
    CREATE FUNCTION record_published() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      INSERT INTO public.published (event) VALUES (NEW.payload::jsonb); RETURN NULL; END $$`;
  await ctx.db.$executeRaw`
    CREATE TRIGGER record_published AFTER INSERT ON graphile_worker._private_jobs FOR EACH ROW
    WHEN (NEW.payload->>'occurredAt' IS NOT NULL) EXECUTE FUNCTION record_published()`;
  return async (org, type) => {
    const rows = await ctx.db.$queryRaw`SELECT event FROM published ORDER BY n`;
    return rows
      .filter(({ event }) => event.organizationId === org.id && event.type === type)
      .map(({ event }) => event.data);
  };
}
