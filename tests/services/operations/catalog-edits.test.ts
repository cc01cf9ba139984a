import { describe, expect, test } from 'vitest';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { stripeOf } from '@/tests/support/stripe';
import {
  auditOf,
  CATALOG,
  edit,
  editItem,
  editLimit,
  organizationPath,
  readCatalog,
  sentences,
  subscribe,
} from '@/tests/support/admin';

const keysOf = async (app, list) => (await readCatalog(app)).catalog[list].map(({ key }) => key);

describe('editing the catalog', () => {
  const app = useApp();

  test('a new meter, operation, feature and plan meter and entitle at once', async () => {
    const operations = [{ key: 'hd', name: 'HD', weight: 4 }];
    const meter = {
      key: 'renders',
      name: 'Renders',
      unit: 'renders',
      kind: 'monthly',
      rate_usd: 0.05,
      operations,
    };
    expect(outcome(await edit(app, 'POST', '/meters', meter))).toBe('200');
    await edit(app, 'POST', '/features', { key: 'history', name: 'History', kind: 'number' });
    const added = await edit(app, 'POST', '/plans', {
      key: 'studio',
      name: 'Studio',
      monthly_price_cents: 2500,
      features: { history: 30 },
      allowances: { renders: { limit: 10, policy: 'bill' } },
    });
    expect(sentences(added.body)).toEqual(['Studio: null → added as a new plan']);
    const values = ({ changes }) =>
      changes[0].text.values.map(({ subject, after }) => `${subject}: ${after}`).sort();
    const [audited] = await auditOf(app, 'topic=catalog');
    for (const told of [added.body, audited]) {
      expect(values(told)).toEqual([
        'History: 30',
        'Monthly price: $25.00',
        'Renders · Limit: 10',
        'Renders · Past the limit: Allow and bill',
      ]);
    }
    expect(added.body.warnings.map(({ code }) => code)).toEqual([
      'unbounded_usage',
      'meter_left_out',
    ]);

    const org = await app.createOrganization({ plan: 'studio' });
    await org.track('renders', 3, { operation: 'hd' });
    // 3 × 4 = 12 units, 2 of them past the limit at $0.05.
    expect(await org.meter('renders')).toMatchObject({ used: 12, charge_usd: 0.1 });
    expect((await org.viewer.get('/api/v1/billing/entitlements')).body.features.history).toBe(30);

    await editItem(app, 'meters/renders', ({ operations }) => (operations[0].weight = 1));
    await org.track('renders', 3, { operation: 'hd' });
    expect(await org.meter('renders')).toMatchObject({ used: 15, charge_usd: 0.25 });
  });

  test('an archived operation or meter takes no events, and keeps its usage', async () => {
    const org = await app.createOrganization();
    await org.track('llm_tokens', 7, { operation: 'chat' });
    await editItem(app, 'meters/llm_tokens', ({ operations }) => (operations[0].archived = true));
    expect(outcome(await org.track('llm_tokens', 1, { operation: 'chat' }))).toBe(
      '400 VALIDATION_FAILED',
    );
    await editItem(app, 'meters/llm_tokens', { archived: true });
    expect(outcome(await org.track('llm_tokens', 1))).toBe('400 VALIDATION_FAILED');
    await editItem(app, 'meters/llm_tokens', { archived: false });
    expect((await org.meter('llm_tokens')).used).toBe(7);
  });

  test('an archived plan keeps those on it, and an archived feature leaves entitlements', async () => {
    const org = await app.createOrganization({ plan: 'scale' });
    await editItem(app, 'plans/scale', { archived: true });
    await editItem(app, 'features/sla', { archived: true });
    const { plan, features } = (await org.viewer.get('/api/v1/billing/entitlements')).body;
    expect(plan.key).toBe('scale');
    expect(features).not.toHaveProperty('sla');
  });

  test.each(['plans', 'meters', 'features'])('%s can be reordered', async (list) => {
    const keys = (await keysOf(app, list)).reverse();
    const { body } = await edit(app, 'PATCH', `/${list}`, { keys });
    expect(body.changes).toHaveLength(1);
    expect(await keysOf(app, list)).toEqual(keys);
    const twice = await edit(app, 'PATCH', `/${list}`, { keys: keys.with(0, keys[1]) });
    expect(twice.body.error.message).toMatch(/^keys: must name each/);
  });

  test('operations can be reordered', async () => {
    const { body } = await editItem(app, 'meters/llm_tokens', ({ operations }) =>
      operations.reverse(),
    );
    expect(sentences(body)).toEqual([
      'LLM tokens · Operation order: Chat, Semantic analysis, PDF processing → PDF processing, Semantic analysis, Chat',
    ]);
  });

  test('removing an unused meter or feature takes it out of every plan', async () => {
    const { body } = await edit(app, 'DELETE', '/meters/storage_mb');
    expect(sentences(body)).toContain('Free · storage_mb · Limit: 100 → Not included');
    expect(outcome(await edit(app, 'DELETE', '/features/api_access'))).toBe('200');
    expect(JSON.stringify((await readCatalog(app)).catalog.plans)).not.toMatch(
      /storage_mb|api_access/,
    );
  });

  test('of ten admins who save from one version, one wins and nine are told', async () => {
    const { version, catalog } = await readCatalog(app);
    const pro = catalog.plans.find(({ key }) => key === 'pro');
    const answers = await Promise.all(
      Array.from({ length: 10 }, (_, n) =>
        app.service.put(`${CATALOG}/plans/pro?version=${version}`, { ...pro, name: `Pro ${n}` }),
      ),
    );
    expect(answers.map(outcome).sort()).toEqual(['200', ...Array(9).fill('409 EDIT_CONFLICT')]);
    const stored = await readCatalog(app);
    expect(stored.version).toBe(version + 1);
    expect(stored.catalog.plans.find(({ key }) => key === 'pro').name).toBe(
      `Pro ${answers.map(outcome).indexOf('200')}`,
    );
  });

  test('an edit is audited with only what changed, and one that changes nothing is not', async () => {
    await editLimit(app, 'starter', 'fcu', { limit: null, policy: 'warn', rate_usd: 0.000003 });
    const again = await editLimit(app, 'starter', 'fcu', { limit: null });
    expect(again.body).toMatchObject({ saved: false, changes: [] });
    const [entry] = await auditOf(app, 'topic=catalog');
    expect(entry).toMatchObject({
      action: 'catalog.changed',
      actor: { type: 'service' },
      organization_id: null,
    });
    expect(entry.before).toEqual({
      plans: {
        starter: { allowances: { fcu: { limit: 1_000_000, policy: 'bill', rate_usd: null } } },
      },
    });
    expect(sentences(entry)).toEqual([
      'Starter · Compute · Limit: 1,000,000 → Unlimited',
      'Starter · Compute · Past the limit: Allow and bill → Allow and warn',
      'Starter · Compute · Rate: List rate → $3.00 per 1M',
    ]);
  });

  test.each([
    ['plans/pro', { key: 'other' }, 'key'],
    ['plans/pro', { monthly_price_cents: 49.5 }, 'monthly_price_cents'],
    ['plans/pro', { monthly_price_cents: null }, 'plans.pro.monthly_price_cents'],
    ['plans/pro', { min_seats: 5, max_seats: 2 }, 'plans.pro.max_seats'],
    ['plans/pro', { allowances: { nothing: { limit: 1 } } }, 'plans.pro.allowances.nothing'],
    ['plans/pro', { allowances: { fcu: { limit: -1 } } }, 'allowances.fcu.limit'],
    [
      'plans/pro',
      { allowances: { projects: { limit: 1, policy: 'bill' } } },
      'plans.pro.allowances.projects',
    ],
    ['plans/pro', { features: { sla: 3 } }, 'plans.pro.features.sla'],
    ['plans/free', { archived: true }, 'default_plan'],
    ['plans/free', { monthly_price_cents: 100 }, 'default_plan'],
    ['meters/fcu', { rate_usd: 1e-10 }, 'rate_usd'],
  ])('%s with %j is refused, naming %s', async (path, change, field) => {
    const before = await readCatalog(app);
    const { status, body } = await editItem(app, path, change);
    expect([status, body.error.details.field]).toEqual([400, field]);
    expect(await readCatalog(app)).toEqual(before);
  });

  test('a taken key, an unknown key, no version and a misspelled dry run are refused', async () => {
    const feature = { key: 'priority_queue', name: 'Again' };
    const { version } = await readCatalog(app);
    expect(outcome(await edit(app, 'POST', '/features', feature))).toBe('409 ALREADY_EXISTS');
    expect(outcome(await edit(app, 'DELETE', '/plans/nothing'))).toBe('404 NOT_FOUND');
    for (const query of ['', `?version=${version}&dryrun=true`]) {
      const answer = await app.service.put(`${CATALOG}/features/priority_queue${query}`, feature);
      expect(outcome(answer)).toBe('400 VALIDATION_FAILED');
    }
  });
});

test('a new price reaches Stripe, and a present subscriber renews at the old one', async () => {
  const app = await appForTest();
  const stripe = stripeOf(app);
  const [early, late] = [await app.createOrganization(), await app.createOrganization()];
  const customer = await subscribe(app, early, { planKey: 'pro' });

  await editItem(app, 'plans/pro', { monthly_price_cents: 5900 });
  await stripe.settle();
  const { data: prices } = await stripe.sdk.prices.list({ limit: 100 });
  expect(prices.filter(({ unit_amount }) => unit_amount === 5900)).toHaveLength(1);

  await subscribe(app, late, { planKey: 'pro' });
  expect((await app.service.get(organizationPath(late))).body.subscription.price_cents).toBe(5900);
  await stripe.advanceTo('2026-05-11T00:00:00Z');
  const { data: invoices } = await stripe.sdk.invoices.list({ customer });
  expect(invoices.map(({ total }) => total)).toEqual([4900, 4900]);
});
