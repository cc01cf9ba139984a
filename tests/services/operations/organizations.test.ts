import { beforeAll, describe, expect, test } from 'vitest';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { sql } from '@/tests/support/postgres';
import { stripeOf } from '@/tests/support/stripe';
import { ADMIN, edit, editLimit, organizationPath, subscribe } from '@/tests/support/admin';

const LIST = `${ADMIN}/organizations`;

describe('the list and its totals', () => {
  const app = useApp();
  const orgs = {};
  const list = async (query) => (await app.service.get(`${LIST}?${query}`)).body;
  const names = async (query) => (await list(query)).organizations.map(({ name }) => name);

  beforeAll(async () => {
    await edit(app, 'POST', '/plans', {
      key: 'team',
      name: 'Team',
      monthly_price_cents: 1500,
      per_seat: true,
    });
    const choices = {
      annual: { planKey: 'pro', interval: 'year' },
      Cancelling: { planKey: 'scale' },
      Seats: { planKey: 'team', seats: 3 },
      Trial: { planKey: 'starter' },
      Metered: { planKey: 'payg' },
      'Free 100%': null,
      Managed: null,
    };
    for (const [name, choice] of Object.entries(choices)) {
      orgs[name] = await app.createOrganization({ name });
      if (choice) await subscribe(app, orgs[name], choice);
    }
    await orgs.Cancelling.admin.delete('/api/v1/billing/subscription', {
      reason: 'too_expensive',
      feedback: 'Synthetic feedback',
    });
    await orgs.Managed.admin.post('/api/v1/billing/subscribe', {
      plan: 'enterprise',
      email: 'buyer@example.com',
    });
    await app.service.put(`${organizationPath(orgs.Managed)}/managed-plan`, { plan: 'enterprise' });
    await orgs.Metered.billing.patch('/api/v1/billing/organization', {
      billing_email: 'finance@example.com',
    });
    // $1.009998 and $0.01999 are two lines, of $1.00 and $0.01.
    await orgs.Metered.track('fcu', 504_999);
    await orgs.Metered.track('llm_tokens', 1999);
    await orgs.annual.track('fcu', 20_100_000);
  });

  test('each row has its plan, status, usage and spend', async () => {
    const { total, meter, organizations } = await list('');
    expect([total, meter]).toEqual([7, 'fcu']);
    expect(
      organizations.map((row) => [
        row.name,
        row.plan,
        row.status,
        row.used,
        row.limit,
        row.spend_cents,
      ]),
    ).toEqual([
      ['annual', 'pro', 'active', 20_100_000, 20_000_000, 20],
      ['Cancelling', 'scale', 'cancelling', 0, 100_000_000, 0],
      ['Free 100%', 'free', 'free', 0, 10_000, 0],
      ['Managed', 'enterprise', 'managed', 0, null, 0],
      ['Metered', 'payg', 'active', 504_999, 0, 101],
      ['Seats', 'team', 'active', 0, 0, 0],
      ['Trial', 'starter', 'trialing', 0, 1_000_000, 0],
    ]);
  });

  test('it searches names, ids and addresses as plain text, and filters and sorts', async () => {
    expect(await names('search=CANCEL')).toEqual(['Cancelling']);
    expect(await names(`search=${orgs.Seats.id}`)).toEqual(['Seats']);
    expect(await names('search=finance@')).toEqual(['Metered']);
    expect(await names('search=%25')).toEqual(['Free 100%']);
    expect(await names("search=' OR 1=1 --")).toEqual([]);
    expect(await names('plan=free')).toEqual(['Free 100%']);
    expect(await names('status=active&limit=2&offset=1')).toEqual(['Metered', 'Seats']);
    expect(await names('sort=usage&limit=2')).toEqual(['annual', 'Metered']);
    expect(await names('sort=spend&limit=2')).toEqual(['Metered', 'annual']);
    expect(await list('offset=50')).toMatchObject({ total: 7, organizations: [] });
    expect(outcome(await app.service.get(`${LIST}?limit=0`))).toBe('400 VALIDATION_FAILED');
  });

  test('one that its cap has stopped is marked', async () => {
    await orgs.Metered.billing.post('/api/v1/billing/budget', {
      monthly_cap_usd: 1,
      hard_cap: true,
    });
    const stopped = (await list('')).organizations.filter((row) => row.stopped_by_cap);
    expect(stopped).toMatchObject([{ name: 'Metered' }]);
  });

  test('recurring revenue counts seats and a twelfth of a year, and no trial', async () => {
    expect((await app.service.get(`${ADMIN}/totals`)).body).toMatchObject({
      organizations: 7,
      paying_subscriptions: 3,
      // $488.04 / 12 + $199 + 3 × $15
      monthly_recurring_cents: 4067 + 19_900 + 4500,
      usage_cents: 121,
      previous_month_usage_cents: 0,
    });
  });

  test('sales requests and cancellation reasons are listed', async () => {
    const get = async (path) => (await app.service.get(`${ADMIN}/${path}`)).body;
    expect((await get('sales-requests')).sales_requests).toMatchObject([
      { organization_name: 'Managed', plan: 'enterprise' },
    ]);
    expect((await get('cancellations')).cancellations).toMatchObject([
      {
        organization_name: 'Cancelling',
        plan: 'scale',
        reason: 'too_expensive',
        feedback: 'Synthetic feedback',
      },
    ]);
    expect((await get(`cancellations?organization_id=${orgs.Seats.id}`)).total).toBe(0);
  });

  test('resync repairs what a lost webhook missed', async () => {
    const stripe = stripeOf(app);
    const path = organizationPath(orgs.Seats);
    const customer = (await app.service.get(path)).body.stripe_customer_id;
    await stripe.holdWebhooks();
    await stripe.sdk.subscriptions.cancel(
      (await stripe.sdk.subscriptions.list({ customer })).data[0].id,
    );
    await stripe.takeWebhooks();
    await stripe.releaseWebhooks();
    expect((await app.service.get(path)).body.plan).toBe('team');
    expect((await app.service.post(`${path}/resync`)).body).toMatchObject({
      plan: 'free',
      subscription: null,
    });
  });

  test('ending a managed plan leaves the default plan', async () => {
    const path = `${organizationPath(orgs.Managed)}/managed-plan`;
    expect(outcome(await app.service.put(path, { plan: 'nothing' }))).toBe('400 INVALID_PLAN');
    expect((await app.service.delete(path)).body).toMatchObject({ plan: 'free', status: 'free' });
  });

  test('an ended month can be finalized early, once, and the present one cannot', async () => {
    const path = organizationPath(orgs.Metered);
    const finalize = () => app.service.post(`${path}/finalize`, { month: '2026-04' });
    expect(outcome(await finalize())).toBe('409 PERIOD_OPEN');
    await app.setClock('2026-05-01T01:00:00Z');
    expect((await app.service.get(path)).body.unfinalized_months).toEqual(['2026-04']);
    const { body } = await finalize();
    expect(body).toMatchObject({ status: 'invoiced', total_cents: 101 });
    expect((await finalize()).body).toEqual(body);
    expect(outcome(await orgs.Metered.track('fcu', 1, { timestamp: '2026-04-30T12:00:00Z' }))).toBe(
      '409 PERIOD_FINALIZED',
    );
    expect((await app.service.get(`${ADMIN}/totals`)).body).toMatchObject({
      usage_cents: 0,
      previous_month_usage_cents: 121,
    });
  });

  test('a failed renewal reads as past due, and then as suspended', async () => {
    const stripe = stripeOf(app);
    const org = await app.createOrganization({ name: 'Declined' });
    await stripe.setCard(await subscribe(app, org, { planKey: 'pro' }), 'declined');
    await stripe.advanceTo('2026-06-01T06:00:00Z');
    expect(await names('status=past_due')).toEqual(['Declined']);
    await stripe.advanceTo('2026-06-29T00:00:00Z');
    expect(await names('status=suspended')).toEqual(['Declined']);
  });
});

describe('creating an organization', () => {
  const app = useApp();

  test('under its own id it can be metered at once, and the id is taken only once', async () => {
    const body = { id: 'idp|42@tenant', name: ' Synthetic ', billing_email: 'billing@example.com' };
    const answers = await Promise.all([1, 2, 3].map(() => app.service.post(LIST, body)));
    expect(answers.map(outcome).sort()).toEqual([
      '201',
      '409 ALREADY_EXISTS',
      '409 ALREADY_EXISTS',
    ]);
    const event = { id: 'e1', organization_id: body.id, meter: 'fcu', quantity: 4 };
    expect(outcome(await app.service.post('/api/v1/billing/events', event))).toBe('200');
    expect((await app.service.get(organizationPath(body))).body).toMatchObject({
      ...body,
      name: 'Synthetic',
      plan: 'free',
      used: 4,
    });
  });

  test('with no id it gets one, and a retry with its idempotency key makes no second', async () => {
    const create = () => app.service.post(LIST, { name: 'Retried' }, { 'idempotency-key': 'once' });
    const { body } = await create();
    expect(body.id).toMatch(/^org_\w+$/);
    expect((await create()).body).toEqual(body);
  });

  test.each([
    { id: '..' },
    { id: 'a b' },
    { id: '' },
    { name: ' ' },
    { billing_email: 'nobody' },
    { plan: 'pro' },
  ])('%j is refused', async (fields) => {
    const { status, body } = await app.service.post(LIST, { name: 'Synthetic', ...fields });
    expect([status, body.error.details.field]).toEqual([400, Object.keys(fields)[0]]);
  });

  test('an unknown organization is not found by any route', async () => {
    const path = organizationPath({ id: 'org_nobody' });
    const answers = [
      await app.service.get(path),
      await app.service.patch(path, { name: 'X' }),
      await app.service.put(`${path}/allowances/fcu`, { limit: 1 }),
      await app.service.put(`${path}/managed-plan`, { plan: 'pro' }),
      await app.service.post(`${path}/finalize`, { month: '2026-03' }),
      await app.service.post(`${path}/resync`),
    ];
    expect(answers.map(outcome)).toEqual(Array(6).fill('404 NOT_FOUND'));
  });

  test('an organization sets its own billing email, which reaches Stripe', async () => {
    const org = await app.createOrganization();
    const customer = await subscribe(app, org, { planKey: 'payg' });
    const body = { billing_email: 'new@example.com' };
    expect(outcome(await org.member.patch('/api/v1/billing/organization', body))).toBe(
      '403 FORBIDDEN',
    );
    await org.billing.patch('/api/v1/billing/organization', body);
    expect((await org.admin.get('/api/v1/billing/organization')).body).toMatchObject(body);
    await app.waitUntilIdle();
    expect((await stripeOf(app).sdk.customers.retrieve(customer)).email).toBe('new@example.com');
  });
});

test('with 10,000 organizations, the pages, totals and impact are right', async () => {
  const app = await appForTest({ worker: false });
  await sql(
    app.ctx.databaseUrl,
    `
    INSERT INTO organizations (id, name, created_at)
    SELECT 'org_' || n, 'Synthetic ' || lpad(n::text, 5, '0'), now() FROM generate_series(1, 10000) n;
    INSERT INTO usage_periods SELECT 'org_' || n, '2026-04', '2026-04-01T00:00Z', '2026-05-01T00:00Z' FROM generate_series(1, 10000) n;
    INSERT INTO usage_counters SELECT 'org_' || n, '2026-04', 'fcu', n, 1, 10000000 FROM generate_series(1, 10000) n`,
  );
  const { body } = await app.service.get(`${LIST}?sort=usage&limit=2&offset=5000`);
  expect(body).toMatchObject({ total: 10_000, organizations: [{ used: 5000 }, { used: 4999 }] });
  expect((await app.service.get(`${ADMIN}/totals`)).body.usage_cents).toBe(10_000);
  const { impact } = (await editLimit(app, 'free', 'fcu', { limit: 4000 }, { dryRun: true })).body;
  // Each has one billed unit, which uses no allowance: so those that have used 4,001 to 10,000.
  expect([impact.organizations, impact.over_limit.length]).toEqual([6000, 500]);
});

test('search ignores the case of any script, and how an accent is encoded', async () => {
  const app = await appForTest();
  const [school, decomposed, cyrillic, odd] = ['École', 'E\u0301cole Deux', 'ШКОЛА', 'a.(b)\\[c'];
  for (const name of [school, decomposed, cyrillic, odd]) await app.createOrganization({ name });
  const found = async (search) => {
    const { body } = await app.service.get(
      `${ADMIN}/organizations?${new URLSearchParams({ search })}`,
    );
    return body.organizations.map(({ name }) => name).sort();
  };
  expect(await found('école')).toEqual([decomposed, school]);
  expect(await found('школа')).toEqual([cyrillic]);
  expect(await found('.(B)\\[')).toEqual([odd]);
  expect(await found('.*')).toEqual([]);
});
