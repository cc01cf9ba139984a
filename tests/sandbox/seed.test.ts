import { beforeAll, describe, expect, test } from 'vitest';
import { DAY_MS, monthOf } from '@/lib/domain/time';
import { settleSandbox } from '@/lib/sandbox/settle';
import { seedDemo } from '@/lib/sandbox/seed';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import { getForecast } from '@/lib/services/insights/forecast/get-forecast';
import { getMonthlyReport } from '@/lib/services/insights/reports/get-monthly-report';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { stripeOf } from '@/tests/support/stripe';

const MID_APRIL = '2026-04-15T12:00:00Z';
const ALL = ['healthy', 'nearing', 'capped', 'new', 'trial', 'past_due', 'cancelling', 'admin'];
const WITHOUT_STRIPE = ['healthy', 'nearing', 'capped', 'new', 'admin'];

const unseeded = (now, env = {}) =>
  appForTest({ now, worker: false, env: { HEADROOM_SEED: 'demo', ...env } });

async function seeded(now, env?) {
  const app = await unseeded(now, env);
  await seedDemo(app.ctx, () => {});
  return app;
}

const personasOf = async (app) =>
  (await app.anonymous.get('/api/sandbox/personas')).body.personas.map(({ id }) => id);
const subscriptionOf = (app, persona) => getSubscription(app.ctx, `org_demo_${persona}`);
const forecastOf = async (app, persona, meter) =>
  (await getForecast(app.ctx, `org_demo_${persona}`)).meters.find((one) => one.meter.key === meter);
const oneMore = (app, persona, meter) =>
  app.service
    .post('/api/v1/billing/events', {
      id: 'one-more',
      organization_id: `org_demo_${persona}`,
      meter,
    })
    .then(outcome);

/** Everything that a seed makes and that does not depend on a random id. */
const contentsOf = ({ ctx: { db } }) => db.$queryRaw`
  SELECT o.id, o.plan_key,
    (SELECT count(*)::int FROM api_keys WHERE organization_id = o.id) AS keys,
    (SELECT count(*)::int FROM subscriptions WHERE organization_id = o.id) AS subscriptions,
    (SELECT sum(units)::text FROM usage_events WHERE organization_id = o.id) AS units,
    (SELECT array_agg(total_cents::int ORDER BY created_at, total_cents) FROM invoices
      WHERE organization_id = o.id) AS invoices
  FROM organizations o ORDER BY o.id`;

// Seeding is slow, so two tests share this one.
const plain = useApp({ now: MID_APRIL, worker: false, env: { HEADROOM_SEED: 'demo' } });
let plainContents;
beforeAll(async () => {
  await seedDemo(plain.ctx, () => {});
  plainContents = await contentsOf(plain);
});

async function expectStories(app, now) {
  expect(app.ctx.clock.now()).toEqual(new Date(now));
  expect(await personasOf(app)).toEqual(ALL);

  for (const persona of ALL) {
    const { projected, path } = await forecastOf(app, persona, 'fcu');
    expect(projected, persona).toBeGreaterThan(500);
    expect(path.at(-1).projected, persona).toBeGreaterThan(path[0].projected);
  }
  expect((await forecastOf(app, 'healthy', 'fcu')).outlook).toBe('on_track');
  expect((await forecastOf(app, 'nearing', 'fcu')).outlook).toBe('will_exceed');
  const { apiKeys } = await getMonthlyReport(
    app.ctx,
    'org_demo_nearing',
    'fcu',
    monthOf(new Date(Date.parse(now) - 2 * DAY_MS)),
  );
  expect(apiKeys.map(({ name }) => name).sort()).toEqual(['Batch jobs', 'Production']);
  expect(await oneMore(app, 'new', 'fcu')).toBe('200');
  expect(await oneMore(app, 'capped', 'fcu')).toBe('402 BUDGET_HARD_CAP_HIT');
  expect((await forecastOf(app, 'capped', 'fcu')).chargeNanos).toBe(50_000_000_000n);

  const [fresh, trial, overdue, leaving] = await Promise.all(
    ['new', 'trial', 'past_due', 'cancelling'].map((persona) => subscriptionOf(app, persona)),
  );
  expect(fresh).toMatchObject({ subscribed: false, card: null, plan: { key: 'free' } });
  expect(trial).toMatchObject({ status: 'trialing', plan: { key: 'starter' } });
  expect(overdue).toMatchObject({ status: 'past_due', suspended: false });
  expect(leaving).toMatchObject({ status: 'active', cancelAt: leaving.span.end });

  const invoicesOf = (persona, kind) =>
    app.ctx.db.invoice.findMany({ where: { organizationId: `org_demo_${persona}`, kind } });
  const fees = await invoicesOf('healthy', 'subscription');
  expect(fees.map(({ status, totalCents }) => `${status} ${totalCents}`)).toEqual(
    Array(4).fill('paid 4900'),
  );
  const usage = await invoicesOf('capped', 'usage');
  expect(usage.filter(({ status }) => status === 'paid').length).toBeGreaterThanOrEqual(2);
}

describe("each persona's story holds", () => {
  test(`at ${MID_APRIL}`, () => expectStories(plain, MID_APRIL));

  test.each(['2026-03-01T00:05:00Z', '2026-05-31T18:00:00Z'])('at %s', async (now) =>
    expectStories(await seeded(now), now),
  );

  test.each([
    ['chat', 'messages'],
    ['pipeline', 'transactions'],
    ['industrial', 'llm_tokens'],
    ['teams', 'analysis_runs'],
  ])('with the %s catalog, which has no trial and bills no usage', async (preset, meter) => {
    const app = await seeded(MID_APRIL, { HEADROOM_CATALOG: preset });
    expect(await personasOf(app)).toEqual(ALL.filter((id) => id !== 'trial'));
    expect((await forecastOf(app, 'healthy', meter)).used).toBeGreaterThan(0);
    const nearing = await forecastOf(app, 'nearing', meter);
    expect(nearing.used).toBeLessThan(nearing.limit);
    expect(nearing.projected).toBeGreaterThan(0.75 * nearing.limit);
    expect(await oneMore(app, 'capped', meter)).toBe('402 PLAN_QUOTA_EXCEEDED');
    expect((await subscriptionOf(app, 'past_due')).status).toBe('past_due');
  });
});

test('with no simulator, plans are assigned and no statement waits for Stripe', async () => {
  const app = await seeded(undefined, { BILLING_GATEWAY: 'disabled' });
  expect(await personasOf(app)).toEqual(WITHOUT_STRIPE);
  expect(await subscriptionOf(app, 'healthy')).toMatchObject({
    managed: true,
    plan: { key: 'pro' },
  });
  expect(await oneMore(app, 'capped', 'fcu')).toBe('402 BUDGET_HARD_CAP_HIT');
});

test('on Stripe test keys the seed calls no one, and leaves nothing to bill', async () => {
  // Another app's simulator stands where Stripe would, and would log any call.
  const witness = await appForTest({ worker: false });
  const app = await unseeded(undefined, {
    STRIPE_SECRET_KEY: 'sk_test_unused',
    STRIPE_PUBLISHABLE_KEY: 'pk_test_unused',
    STRIPE_WEBHOOK_SECRET: 'whsec_unused',
  });
  app.ctx.stripe = witness.ctx.stripe;
  await seedDemo(app.ctx, () => {});
  expect(await personasOf(app)).toEqual(WITHOUT_STRIPE);
  expect(await stripeOf(witness).takeCalls()).toEqual([]);
  expect(await app.ctx.db.statement.count({ where: { status: 'pending' } })).toBe(0);
});

test('a seed that is cut short, then raced by two instances, ends as a plain one does', async () => {
  const app = await unseeded(MID_APRIL);
  const { db, databaseUrl } = app.ctx;
  // Each of these steps is done, and then fails to be noted as done.
  for (const step of [1, 2, 3, 4, 5]) {
    await db.$executeRawUnsafe(`
      ALTER TABLE settings ADD CONSTRAINT cut CHECK ((value->>'stepsDone')::int <> ${step}) NOT VALID`);
    await expect(seedDemo(app.ctx, () => {})).rejects.toThrow(/cut/);
    await db.$executeRawUnsafe('ALTER TABLE settings DROP CONSTRAINT cut');
  }
  const second = await appForTest({
    env: { HEADROOM_SEED: 'demo', DATABASE_URL: databaseUrl },
    worker: false,
  });
  const reports = [];
  await Promise.all([app, second].map(({ ctx }) => seedDemo(ctx, (step) => reports.push(step))));
  expect(reports).toHaveLength(1);
  expect(await contentsOf(app)).toEqual(plainContents);

  const withWorker = await appForTest({ env: { DATABASE_URL: databaseUrl } });
  await settleSandbox(withWorker.ctx);
  const { messages } = (await withWorker.service.get('/api/sandbox/mail')).body;
  const recipients = new Set(messages.map(({ to }) => to));
  expect([...recipients].sort()).toEqual(
    ['capped', 'nearing', 'past-due'].map((name) => `org-demo-${name}@example.com`),
  );
  expect(messages.filter(({ text }) => /January|February/.test(text))).toEqual([]);
});
