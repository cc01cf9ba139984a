import { expect, test } from 'vitest';
import { enqueue } from '@/lib/infra/jobs';
import { SYNC_CATALOG_TO_STRIPE } from '@/lib/services/billing/job-types';
import { checkAccount } from '@/lib/services/billing/setup/check-stripe-setup';
import { registerWebhook } from '@/lib/services/billing/setup/register-webhook';
import { syncCatalogToStripe } from '@/lib/services/billing/setup/sync-catalog';
import { writeCatalog } from '@/lib/services/catalog/catalog-store';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import { ownApp, subscriber } from './support';

const writes = (stripe) => stripe.calls.splice(0).filter(({ method }) => method !== 'GET');

test('set-up makes what the check finds missing, and a second run makes nothing', async () => {
  const {
    app: { ctx },
    stripe,
  } = await ownApp();
  const faults = async (keys?) =>
    (await checkAccount(ctx, stripe.sdk, { ...ctx.stripe, ...keys })).flatMap(({ ok, name }) =>
      ok ? [] : name,
    );
  expect(await faults()).toEqual(['Stripe prices', 'Stripe portal', 'Stripe webhook']);
  expect(writes(stripe)).toEqual([]);

  // Pay as you go is monthly only; Starter, Pro and Scale have both prices.
  expect(await syncCatalogToStripe(ctx)).toEqual({ products: 4, prices: 7 });
  const secret = await registerWebhook(ctx);
  expect(secret).toMatch(/^whsec_/);
  expect(await faults()).toEqual([]);
  expect(await faults({ publishableKey: 'pk_live_other' })).toEqual(['Stripe keys']);

  writes(stripe);
  await syncCatalogToStripe(ctx);
  expect(writes(stripe)).toEqual([]);
  expect(await registerWebhook(ctx)).toBeNull();
  expect(await registerWebhook(ctx, { replace: true })).not.toBe(secret);
  expect((await stripe.sdk.v1.webhookEndpoints.list()).data).toHaveLength(1);
});

test('a price edit reaches Stripe and new subscribers, and existing ones keep their price', async () => {
  const { app, stripe } = await ownApp();
  const { ctx } = app;
  const early = await subscriber(app, 'pro');
  const catalog = await getCatalog(ctx);
  const plans = catalog.plans.map((plan) =>
    plan.key === 'pro' ? { ...plan, name: 'Growth', monthlyPriceCents: 5900 } : plan,
  );
  await ctx.db.$transaction(async (tx) => {
    await writeCatalog(tx, { ...catalog, plans }, ctx.clock.now());
    await enqueue(tx, SYNC_CATALOG_TO_STRIPE, {});
  });
  await app.waitForJobs();
  expect((await stripe.sdk.v1.products.retrieve('headroom_pro')).name).toBe('Growth');

  const late = await subscriber(app, 'pro');
  expect((await early.subscribe('pro')).body.monthly_price_usd).toBe(49);
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  expect([await early.charges(), await late.charges()]).toEqual([
    [4900, 4900],
    [5900, 5900],
  ]);
});
