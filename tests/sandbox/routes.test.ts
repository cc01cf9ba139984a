import http from 'node:http';
import { describe, expect, test } from 'vitest';
import { stripeSimulator } from '@/lib/sandbox/stripe/simulator';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome, SERVICE_KEY } from '@/tests/support/http';
import { stripeOf } from '@/tests/support/stripe';

const BILLING = '/api/v1/billing';
const email = 'billing@example.com';

async function sandboxOrganization(app, fields = {}) {
  const { body } = await app.service.post('/api/sandbox/organizations', {
    name: 'Synthetic',
    ...fields,
  });
  const admin = app.as(body.sessions.admin);
  return {
    ...body,
    admin,
    subscription: async () => (await admin.get(`${BILLING}/subscription`)).body,
    invoices: () =>
      app.ctx.db.invoice.findMany({
        where: { organizationId: body.organization_id },
        orderBy: { createdAt: 'asc' },
      }),
    setCard: (card) =>
      app.service.post(`/api/sandbox/organizations/${body.organization_id}/card`, { card }),
  };
}

const summaryOf = ({ createdAt, totalCents, status }) =>
  `${createdAt.toISOString().slice(0, 10)} ${totalCents} ${status}`;

describe('sandbox organizations', () => {
  const app = useApp();

  test('a paid plan starts active and paid for, with no trial', async () => {
    const org = await sandboxOrganization(app, { plan: 'starter', billing_cycle: 'annual' });
    expect(await org.subscription()).toMatchObject({ plan: 'starter', status: 'active' });
    expect((await org.invoices()).map(summaryOf)).toEqual(['2026-04-10 8964 paid']);
  });

  test('each key and session has its role', async () => {
    const { keys, sessions } = await sandboxOrganization(app, { plan: 'enterprise' });
    const may = async (token) => {
      const client = app.as(token);
      const answers = await Promise.all([
        client.post(`${BILLING}/check`, { meter: 'fcu', quantity: 1e9 }),
        client.get(`${BILLING}/budget`),
        client.get(`${BILLING}/keys`),
      ]);
      return answers.filter(({ status }) => status === 200).length;
    };
    const tokens = [keys.viewer, keys.ingest, keys.test, keys.billing, keys.account_admin];
    expect(await Promise.all([...tokens, sessions.member, sessions.admin].map(may))).toEqual([
      0, 1, 1, 2, 3, 0, 3,
    ]);
    expect(keys.test).toMatch(/^hr_test_/);
  });

  test('a plan that cannot be had makes no organization', async () => {
    const before = await app.ctx.db.organization.count();
    for (const fields of [{ plan: 'gold' }, { plan: 'payg', billing_cycle: 'annual' }]) {
      const answer = await app.service.post('/api/sandbox/organizations', {
        name: 'No',
        ...fields,
      });
      expect(outcome(answer)).toBe('400 INVALID_PLAN');
    }
    expect(await app.ctx.db.organization.count()).toBe(before);
  });

  test('the card decides what an upgrade does', async () => {
    const org = await sandboxOrganization(app, { plan: 'starter' });
    const outcomes = [];
    for (const card of ['none', 'declined', 'ok']) {
      await org.setCard(card);
      outcomes.push(outcome(await org.admin.post(`${BILLING}/subscribe`, { plan: 'pro', email })));
    }
    expect(outcomes).toEqual(['402 NO_PAYMENT_METHOD', '402 PAYMENT_FAILED', '200']);
    const unknown = await app.service.post('/api/sandbox/organizations/org_x/card', { card: 'ok' });
    expect(outcome(unknown)).toBe('404 NOT_FOUND');
  });

  test('a checkout stays open after a decline, and is paid once', async () => {
    const org = await sandboxOrganization(app);
    const { body } = await org.admin.post(`${BILLING}/subscribe`, { plan: 'pro', email });
    const pay = (card, id = body.checkout_url.split('/').at(-1)) =>
      app.service.post(`/api/sandbox/checkout/${id}/pay`, { card });
    expect((await pay('declined')).body).toEqual({ status: 'declined' });
    expect((await org.subscription()).plan).toBe('free');
    expect((await pay('ok')).body).toEqual({ status: 'paid' });
    expect((await org.subscription()).plan).toBe('pro');
    expect(outcome(await pay('ok'))).toBe('409 SUBSCRIPTION_CONFLICT');
    expect(outcome(await pay('ok', 'cs_test_unknown'))).toBe('404 NOT_FOUND');
  });

  test("the simulator's pages keep a customer's name as text, and send no referrer", async () => {
    const org = await sandboxOrganization(app, { name: '<script>"x"</script>', plan: 'pro' });
    const [{ hostedUrl }] = await org.invoices();
    const { body, headers } = await app.anonymous.get(hostedUrl);
    expect(body).toContain('&#60;script&#62;&#34;x&#34;');
    expect(body).not.toContain('<script');
    expect(headers.get('referrer-policy')).toBe('no-referrer');
  });
});

describe('the sandbox clock', () => {
  test('one move runs renewals and month closes in their order, on every instance', async () => {
    const app = await appForTest();
    const other = await appForTest({ env: { DATABASE_URL: app.ctx.databaseUrl }, worker: false });
    const org = await sandboxOrganization(app, { plan: 'pro' });
    await org.admin.post(`${BILLING}/events`, { id: 'e1', meter: 'fcu', quantity: 25_000_000 });

    const now = '2026-06-11T00:00:00.000Z';
    const moved = await app.service.post('/api/sandbox/clock', { now, frozen: true });
    expect(moved.body).toEqual({ now, frozen: true });
    expect(other.ctx.clock.now()).toEqual(new Date(now));
    expect((await org.invoices()).map(summaryOf)).toEqual([
      '2026-04-10 4900 paid',
      '2026-05-02 1000 paid',
      '2026-05-10 4900 paid',
      '2026-06-10 4900 paid',
    ]);
    for (const refused of ['2026-06-10T23:59:59Z', '2040-01-01T00:00:00Z']) {
      const answer = await app.service.post('/api/sandbox/clock', { now: refused });
      expect(outcome(answer)).toBe('400 VALIDATION_FAILED');
    }
  });

  test('left running, it renews with no request to prompt it', async () => {
    const app = await appForTest();
    const org = await sandboxOrganization(app, { plan: 'pro' });
    await org.setCard('declined');
    await app.service.post('/api/sandbox/clock', { now: '2026-05-10T12:59:59Z' });
    await expect.poll(async () => (await org.subscription()).status).toBe('past_due');
    const { messages } = (await app.service.get('/api/sandbox/mail')).body;
    expect(messages).toMatchObject([
      { to: `${org.organization_id.replace('_', '-')}@example.com` },
    ]);
  });

  test('a visitor steps to the renewal and past the close', async () => {
    const app = await appForTest();
    const [paying, free] = [
      await sandboxOrganization(app, { plan: 'pro' }),
      await sandboxOrganization(app),
    ];
    const step = (org, name) => org.admin.post('/api/sandbox/demo/clock', { step: name });
    expect(outcome(await step(free, 'renewal'))).toBe('409 SUBSCRIPTION_CONFLICT');
    const times = [];
    for (const name of ['day', 'renewal', 'month_close'])
      times.push((await step(paying, name)).body.now);
    expect(times).toEqual([
      '2026-04-11T12:00:00.000Z',
      '2026-05-10T13:01:00.000Z',
      '2026-06-02T00:01:00.000Z',
    ]);
    expect((await paying.invoices()).map(summaryOf).at(-1)).toBe('2026-05-10 4900 paid');
  });
});

test('with no worker, a route that waits for jobs says so and changes nothing', async () => {
  const app = await appForTest({
    worker: false,
    env: { HEADROOM_WORKER: 'off', LOG_LEVEL: 'silent' },
  });
  const org = await sandboxOrganization(app);
  const { body } = await org.admin.post(`${BILLING}/subscribe`, { plan: 'pro', email });
  // 75% of the free allowance, which leaves an alert's job waiting.
  await org.admin.post(`${BILLING}/events`, { id: 'e1', meter: 'fcu', quantity: 7500 });
  const readMail = () => app.service.get('/api/sandbox/mail');

  for (const answer of [
    await readMail(),
    await app.service.post('/api/sandbox/clock', { now: '2026-06-01T00:00:00Z' }),
    await org.admin.post('/api/sandbox/demo/clock', { step: 'day' }),
    await org.setCard('ok'),
    await app.service.post(`/api/sandbox/checkout/${body.session_id}/pay`, { card: 'ok' }),
  ]) {
    expect(outcome(answer)).toBe('503 SERVICE_UNAVAILABLE');
    expect(answer.body.error.message).toContain('no worker is running');
  }
  expect(app.ctx.clock.now()).toEqual(new Date('2026-04-10T12:00:00Z'));
  await stripeSimulator(app.ctx).webhooks.flush();
  expect(await org.subscription()).toMatchObject({ plan: 'free', payment_method: null });

  await appForTest({ env: { DATABASE_URL: app.ctx.databaseUrl } });
  await expect
    .poll(async () => (await readMail()).body.messages)
    .toMatchObject([{ subject: expect.stringContaining('75%') }]);
});

describe('webhooks from the simulator', () => {
  test.each([
    ['mail', (app) => app.service.get('/api/sandbox/mail')],
    ['card', (_, other) => other.setCard('ok')],
  ])('that a job causes have been acted on when the %s route answers', async (_, call) => {
    const app = await appForTest();
    const [org, other] = [
      await sandboxOrganization(app, { plan: 'pro' }),
      await sandboxOrganization(app),
    ];
    const organizationId = org.organization_id;
    const { stripeCustomerId } = await app.ctx.db.payer.findFirstOrThrow({
      where: { organizationId },
    });
    const handled = () =>
      app.ctx.db.stripeEvent.count({
        where: { organizationId, type: 'customer.updated', processedAt: { not: null } },
      });
    const before = await handled();
    // The SDK pauses before each retry, which makes the job slow, and then its webhook.
    for (const method of ['POST', 'GET']) {
      const match = new RegExp(`^${method} /v1/customers/${stripeCustomerId}`);
      stripeOf(app).fail({ how: 500, match, times: 1 });
    }
    await app.service.patch(`/api/v1/admin/organizations/${organizationId}`, { name: 'Renamed' });
    expect(outcome(await call(app, other))).toBe('200');
    expect(await handled()).toBe(before + 1);
  });

  test('wait in Postgres for an app that is down, and are sent by another instance', async () => {
    const app = await appForTest();
    const org = await sandboxOrganization(app, { plan: 'pro' });
    const { stripeSubscriptionId } = await app.ctx.db.subscription.findFirstOrThrow();
    const stripe = stripeOf(app);
    stripe.fail({ how: 500, match: /^GET/ });
    await stripe.cancelInPortal(stripeSubscriptionId);
    expect((await org.subscription()).status).toBe('active');
    // Or its own retries could take the events from under the second instance.
    await stripeSimulator(app.ctx).webhooks.close();

    const second = await appForTest({ env: { DATABASE_URL: app.ctx.databaseUrl }, worker: false });
    await stripeOf(second).settle();
    expect((await org.subscription()).status).toBe('cancelled');
  });
});

describe('where the sandbox routes answer', () => {
  const statusForHost = (app, path, host) =>
    new Promise((resolve) => {
      const headers = { host, authorization: `Bearer ${SERVICE_KEY}` };
      http.get(app.url + path, { headers }, (response) => resolve(response.resume().statusCode));
    });
  const PATHS = ['clock', 'mail', 'stripe/stripe.js', 'personas'].map(
    (path) => `/api/sandbox/${path}`,
  );
  const statuses = (app, host) => Promise.all(PATHS.map((path) => statusForHost(app, path, host)));

  test('not for a foreign Host, nor without the service key', async () => {
    const app = await appForTest({ worker: false });
    expect(await statuses(app, 'localhost')).toEqual([200, 200, 200, 200]);
    expect(await statuses(app, 'billing.example.test')).toEqual([404, 404, 404, 404]);
    const org = await app.createOrganization();
    const move = { now: '2027-01-01T00:00:00Z' };
    expect(outcome(await org.account_admin.post('/api/sandbox/clock', move))).toBe('403 FORBIDDEN');
  });

  test('with another gateway, only sign-in, for the personas that need no seed', async () => {
    const app = await appForTest({ worker: false, env: { BILLING_GATEWAY: 'disabled' } });
    expect(await statuses(app, 'localhost')).toEqual([404, 404, 404, 200]);
    const signIn = (persona, headers?) =>
      app.anonymous.post('/api/sandbox/session', { persona }, headers);
    expect(outcome(await signIn('healthy'))).toBe('404 NOT_FOUND');
    expect(outcome(await signIn('new', { origin: 'https://other.test' }))).toBe('403 FORBIDDEN');
    const [cookie] = (await signIn('new')).headers.get('set-cookie').split(';');
    expect((await app.anonymous.get(`${BILLING}/meters`, { cookie })).status).toBe(200);
    const signedOut = await app.anonymous.delete('/api/sandbox/session');
    expect(signedOut.headers.get('set-cookie')).toMatch(/=; .*Max-Age=0/);
  });

  test("beside Clerk, only the simulator's pages", async () => {
    const env = {
      AUTH_PROVIDER: 'clerk',
      BILLING_GATEWAY: 'mock',
      CLERK_PUBLISHABLE_KEY: `pk_live_${btoa('127.0.0.1:9$')}`,
      CLERK_SECRET_KEY: 'sk_live_unused',
    };
    expect(await statuses(await appForTest({ worker: false, env }), 'localhost')).toEqual([
      404, 404, 200, 404,
    ]);
  });
});
