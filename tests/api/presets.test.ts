import { describe, expect, test } from 'vitest';
import { listPresets, readCatalogSource } from '@/lib/services/catalog/read-catalog-source';
import { appForTest } from '@/tests/support/app';
import { fileForTest } from '@/tests/support/file-for-test';
import { PROJECT_ROOT } from '@/tests/support/postgres';
import { createCustomer, ok } from './support/customers';
import { call, DECLARATIONS, hintsFor, sampleInput } from './support/routes';

const PROJECT = { projectRoot: PROJECT_ROOT };
const FAMILIES = ['reports', 'console', 'account', 'platform'];
const CORE_READS = /^GET \/api\/v1\/billing\/(subscription|invoices|usage|budget|meters)$/;

const ROUTES = DECLARATIONS.filter(
  ({ family, route }) =>
    (FAMILIES.includes(family) && !route.includes('/webhooks/')) || CORE_READS.test(route),
);

/** Calls every route with a well-formed request, and expects each to succeed. */
async function walkFamilies(source) {
  const { plans, meters } = readCatalogSource(PROJECT, source);
  const plan = plans.find(
    ({ monthlyPriceCents, trialDays }) => monthlyPriceCents && !trialDays,
  ).key;
  // So that a subscription period which begins in March has ended too, and can be finalized.
  const app = await appForTest({ now: '2026-03-01T06:00:00Z', env: { HEADROOM_CATALOG: source } });
  const [subscriber, newcomer] = [await createCustomer(app, { plan }), await createCustomer(app)];
  const oneOfEach = meters.map(({ key }) => ({ meter: key, quantity: 1 }));
  await subscriber.track(...oneOfEach);
  await app.moveClock('2026-04-01T12:00:00Z');
  await subscriber.track(...oneOfEach);

  for (const declaration of ROUTES) {
    const { route, access } = declaration;
    const readers = route.startsWith('GET ') ? [subscriber, newcomer] : [subscriber];
    for (const org of route.includes('checkout') ? [newcomer] : readers) {
      const hints = hintsFor(app, org, { plan, meter: meters[0].key });
      const client = access === 'admin' ? app.service : org.session;
      const { status, body } = await call(client, declaration, sampleInput(declaration, hints));
      expect.soft(status, `${route}: ${JSON.stringify(body)}`).toBe(200);
    }
  }
}

const catalogFile = (document) => fileForTest('catalog.json', JSON.stringify(document));

const ownCatalog = (meter, allowance, presentation = {}) => ({
  default_plan: 'basic',
  meters: [{ key: 'desks', name: 'Desks', unit: 'desks', ...meter }],
  plans: [
    { key: 'basic', name: 'Basic', monthly_price_cents: 0, allowances: { desks: allowance } },
    {
      key: 'office',
      name: 'Office',
      monthly_price_cents: 500,
      allowances: { desks: { limit: 9 } },
    },
  ],
  presentation,
});

describe.each(listPresets(PROJECT))('the %s preset', (preset) => {
  test('answers every route of every family', () => walkFamilies(preset));

  test('presents only meters, operations and features that it has', () => {
    const { presentation, meters, features } = readCatalogSource(PROJECT, preset);
    const { reports = {}, account = {}, platform = {}, ...places } = presentation;
    const { service_types = {}, resources = [], scenario = {}, ...views } = reports;
    const sources = Object.values({ ...views, platform: platform.limits ?? {} }).flatMap(
      Object.values,
    );
    const keysOf = (items) => items.map(({ key }) => key);
    expect(keysOf(meters)).toEqual(
      expect.arrayContaining([
        ...Object.values(places),
        ...resources,
        ...Object.values(scenario).map(({ meter }) => meter),
        ...Object.keys(account.usage ?? {}),
        ...sources.flatMap(
          ({ limit, per_minute, per_hour }) => limit ?? per_minute ?? per_hour ?? [],
        ),
      ]),
    );
    expect(keysOf(features)).toEqual(
      expect.arrayContaining(sources.flatMap(({ feature }) => feature ?? [])),
    );
    expect(keysOf(meters.flatMap(({ operations }) => operations))).toEqual(
      expect.arrayContaining(Object.keys(service_types)),
    );
  });
});

describe("an operator's own catalog", () => {
  test('with one gauge and no presentation answers every route', () =>
    walkFamilies(catalogFile(ownCatalog({ kind: 'gauge' }, { limit: 0 }))));

  test('names the fields that it presents, and skips names that it no longer has', async () => {
    const reports = { limits: { desk_count: { limit: 'desks' }, gone: { limit: 'rooms' } } };
    const source = catalogFile(
      ownCatalog({ kind: 'daily' }, { limit: 2 }, { tokens_meter: 'rooms', reports }),
    );
    const app = await appForTest({ env: { HEADROOM_CATALOG: source }, worker: false });
    const { viewer } = await app.createOrganization();
    const read = (route) => ok(viewer.get(route));
    expect((await read('/api/v1/subscription-policies/limits')).limits).toEqual({ desk_count: 2 });
    expect((await read('/api/v1/subscription-policies/plans/basic')).features).toEqual({
      max_desks_per_day: 2,
    });
    expect((await read('/v1/billing/usage')).usage).toEqual({ desks_used: 0, desks_limit: 2 });
    expect(await read('/api/v1/billing/llm/overview')).toMatchObject({
      billing_period: { start: '2026-04-10T00:00:00Z', end: '2026-04-10T23:59:59Z' },
      token_quota: { total: 2 },
    });
  });

  test('goes on billing when a console client sends back the policy that it read', async () => {
    const source = catalogFile(
      ownCatalog({ kind: 'monthly', rate_usd: 1 }, { limit: 2, policy: 'bill' }),
    );
    const app = await appForTest({ env: { HEADROOM_CATALOG: source }, worker: false });
    const org = await app.createOrganization();
    const config = `/api/subscriptions/${org.id}/transaction-config`;
    const { overagePolicy } = await ok(org.viewer.get(config));
    expect(overagePolicy).toBe('warn');
    await ok(
      app.service.put('/api/plan-configurations/basic', { transactionLimit: 3, overagePolicy }),
    );
    await ok(app.service.put(config, { transactionLimit: 4, overagePolicy }));
    await org.track('desks', 6);
    expect(await org.meter('desks')).toMatchObject({ limit: 4, policy: 'bill', charge_usd: 2 });
  });
});
