import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { enqueue } from '@/lib/infra/jobs';
import { SYNC_CATALOG_TO_STRIPE } from '@/lib/services/billing/job-types';
import { checkAccount } from '@/lib/services/billing/setup/check-stripe-setup';
import { registerWebhook } from '@/lib/services/billing/setup/register-webhook';
import { syncCatalogToStripe } from '@/lib/services/billing/setup/sync-catalog';
import { writeCatalog } from '@/lib/services/catalog/catalog-store';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import { bundleCli } from '@/scripts/setup/compile.mjs';
import { ownApp, subscriber } from './support';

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
  expect(await stripe.takeWrites()).toEqual([]);

  // Pay as you go is monthly only; Starter, Pro and Scale have both prices.
  expect(await syncCatalogToStripe(ctx)).toEqual({ products: 4, prices: 7 });
  const secret = await registerWebhook(ctx);
  expect(secret).toMatch(/^whsec_/);
  expect(await faults()).toEqual([]);
  expect(await faults({ publishableKey: 'pk_live_other' })).toEqual(['Stripe keys']);

  await stripe.takeWrites();
  await syncCatalogToStripe(ctx);
  expect(await stripe.takeWrites()).toEqual([]);
  expect(await registerWebhook(ctx)).toBeNull();
  expect(await registerWebhook(ctx, { replace: true })).not.toBe(secret);
  expect((await stripe.sdk.v1.webhookEndpoints.list()).data).toHaveLength(1);
});

test('`stripe setup` runs before there is a webhook secret, and prints one', async () => {
  const { app, stripe } = await ownApp();
  // The command is configured for Stripe itself, so its client is turned to the simulator.
  const { hostname, port } = new URL(app.ctx.stripe.origin);
  const script = `
    import https from 'node:https';
    import http from 'node:http';
    https.request = (options) => http.request({ ...options, host: '${hostname}', port: ${port} });
    await (await import('./dist/cli.js')).main();`;
  const env = {
    DATABASE_URL: app.ctx.databaseUrl,
    APP_URL: 'https://billing.example.com',
    HEADROOM_SERVICE_KEY: 'a-service-key-that-is-long-enough-to-be-taken',
    HEADROOM_GATEWAY_REQUESTS_PER_SECOND: '1000',
    CLERK_SECRET_KEY: 'sk_test_unused',
    CLERK_PUBLISHABLE_KEY: `pk_test_${btoa('clerk.example.test$')}`,
    STRIPE_SECRET_KEY: app.ctx.stripe.secretKey,
    STRIPE_PUBLISHABLE_KEY: 'pk_test_unused',
  };
  await bundleCli();
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '-e', script, 'stripe', 'setup'],
    { env, cwd: app.ctx.projectRoot },
  );
  expect(stdout).toMatch(/^STRIPE_WEBHOOK_SECRET=whsec_\S+$/m);
  expect((await stripe.sdk.v1.webhookEndpoints.list()).data).toMatchObject([
    { url: 'https://billing.example.com/api/v1/billing/stripe_webhook' },
  ]);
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
  await app.waitUntilIdle();
  expect((await stripe.sdk.v1.products.retrieve('headroom_pro')).name).toBe('Growth');

  const late = await subscriber(app, 'pro');
  expect((await early.subscribe('pro')).body.monthly_price_usd).toBe(49);
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  expect([await early.charges(), await late.charges()]).toEqual([
    [4900, 4900],
    [5900, 5900],
  ]);
});
