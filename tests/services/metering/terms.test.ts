import { expect, test } from 'vitest';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { sql } from '@/tests/support/postgres';
import { changeStanding } from '@/tests/support/standing';

const EVENTS = '/api/v1/billing/events';

const app = useApp();

const send = (client, meter, quantity, fields?) =>
  client.post(EVENTS, { id: crypto.randomUUID(), meter, quantity, ...fields });

const override = (org, allowances) =>
  app.ctx.db.organization.update({ where: { id: org.id }, data: { overrides: { allowances } } });

test('only the part of an event past the allowance is charged', async () => {
  const org = await app.createOrganization({ plan: 'starter' });
  await org.track('fcu', 900_000);
  await org.track('fcu', 600_000);
  // 500,000 past 1M, at $2 per 1M.
  expect(await org.meter('fcu')).toMatchObject({ used: 1_500_000, remaining: 0, charge_usd: 1 });
});

test("a plan change keeps the month's usage, re-prices nothing and clears overrides", async () => {
  const org = await app.createOrganization({ plan: 'starter' });
  await override(org, { projects: { limit: 99 } });
  await org.track('fcu', 3_000_000);
  await changeStanding(app, org, 'pro');
  await org.track('fcu', 7_000_000);
  expect(await org.meter('fcu')).toMatchObject({ used: 10_000_000, charge_usd: 4 });
  expect((await org.meter('projects')).limit).toBe(25);

  // Back on 1M with 21 of 30 days left, 700,000 are included, and only what is new is charged.
  await changeStanding(app, org, 'starter');
  await org.track('fcu', 1_200_000);
  expect((await org.meter('fcu')).charge_usd).toBe(5);
});

test('warn allows free of charge, and warns only past the limit', async () => {
  const org = await app.createOrganization({ plan: 'starter' });
  const timestamp = '2026-04-10T00:00:00Z';
  expect((await org.track('api_requests', 25_000, { timestamp })).body.warning).toBeUndefined();
  expect((await org.track('api_requests', 1, { timestamp })).body.warning).toContain('25,000');
  expect((await org.meter('api_requests')).charge_usd).toBe(0);
});

test('a limit of 0 is a limit, and an override to unlimited lifts one', async () => {
  const org = await app.createOrganization();
  await override(org, { fcu: { limit: 0 }, projects: { limit: null } });
  expect(outcome(await org.track('fcu', 1))).toBe('402 PLAN_QUOTA_EXCEEDED');
  expect((await org.track('projects', 500)).body).toMatchObject({ limit: null, remaining: null });
});

test('a gauge may always go down, but not below 0', async () => {
  const org = await app.createOrganization({ plan: 'pro' });
  await org.track('projects', 20);
  await changeStanding(app, org, null, app.ctx.clock.now());
  expect(outcome(await org.track('projects', 1))).toBe('402 SUBSCRIPTION_REQUIRED');
  expect((await org.track('projects', -5)).body).toMatchObject({ used: 15, limit: 3 });
  expect(outcome(await org.track('projects', -16))).toBe('400 VALIDATION_FAILED');
  expect((await org.track('projects', -15)).body.used).toBe(0);
});

test.each([
  ['payg', 10_000],
  ['starter', 1_000_000],
])('on %s a test key gets %i FCU, never charged', async (plan, allowance) => {
  const org = await app.createOrganization({ plan });
  expect(outcome(await send(org.test, 'fcu', allowance))).toBe('200');
  expect(outcome(await send(org.test, 'fcu', 1))).toBe('402 PLAN_QUOTA_EXCEEDED');
  expect(await org.meter('fcu')).toMatchObject({ used: allowance, charge_usd: 0 });
});

test('a meter takes 1,000 distinct operations a month, and known ones after that', async () => {
  const org = await app.createOrganization({ plan: 'enterprise' });
  const events = Array.from({ length: 1000 }, (_, n) => ({
    id: `e${n}`,
    meter: 'api_requests',
    operation: `/${n}`,
  }));
  expect((await org.ingest.post(`${EVENTS}/batch`, { events })).body.accepted).toBe(1000);
  expect(outcome(await org.track('api_requests', 1, { operation: '/new' }))).toBe(
    '422 LIMIT_REACHED',
  );
  expect(outcome(await org.track('api_requests', 1, { operation: '/7' }))).toBe('200');
});

test('totals that would no longer be exact are refused', async () => {
  const org = await app.createOrganization({ plan: 'enterprise' });
  const huge = () => org.track('fcu', 1e12, { operation: 'infer_70b' });
  for (let count = 0; count < 9; count++) await huge();
  expect(outcome(await huge())).toBe('422 LIMIT_REACHED');
  expect((await org.meter('fcu')).used).toBe(9e15);
});

test('rate limits count units in each UTC minute and hour, but not timestamped events', async () => {
  const app = await appForTest({ now: '2026-04-10T12:00:15Z' });
  const org = await app.createOrganization();
  await org.track('api_requests', 20);
  const refused = await org.track('api_requests', 1);
  expect([outcome(refused), refused.headers.get('retry-after')]).toEqual([
    '429 RATE_LIMITED',
    '45',
  ]);
  expect(outcome(await org.track('api_requests', 50, { timestamp: '2026-04-10T12:00:15Z' }))).toBe(
    '200',
  );

  for (let minute = 1; minute <= 9; minute++) {
    await app.setClock(`2026-04-10T12:0${minute}:00Z`);
    expect(outcome(await org.track('api_requests', 20))).toBe('200');
  }
  await app.setClock('2026-04-10T12:30:00Z');
  expect((await org.track('api_requests', 1)).headers.get('retry-after')).toBe('1800');
  await app.setClock('2026-04-10T13:00:00Z');
  expect(outcome(await org.track('api_requests', 20))).toBe('200');
});

test('counters reset at their UTC boundary with no job run, and a gauge never does', async () => {
  const app = await appForTest({ now: '2026-03-30T23:59:59Z', worker: false });
  const org = await app.createOrganization();
  const meters = ['messages', 'fcu', 'projects'];
  const used = () => Promise.all(meters.map(async (key) => (await org.meter(key)).used));
  for (const key of meters) await org.track(key, 3);
  await app.setClock('2026-03-31T00:00:00Z');
  expect(await used()).toEqual([0, 3, 3]);
  await app.setClock('2026-04-01T00:00:00Z');
  expect(await used()).toEqual([0, 0, 3]);
});

test('a timestamp may lie in a month that is still open, and at most 5 minutes ahead', async () => {
  const app = await appForTest({ now: '2026-04-01T23:59:59Z', worker: false });
  const org = await app.createOrganization();
  const at = (timestamp, id = timestamp) => org.track('fcu', 5, { id, timestamp });
  expect(outcome(await at('2026-03-31T10:00:00Z'))).toBe('200');
  expect((await org.meter('fcu')).used).toBe(0);
  expect(outcome(await at('2026-02-28T10:00:00Z'))).toBe('409 PERIOD_FINALIZED');
  expect(outcome(await at('2026-04-02T00:04:59Z'))).toBe('200');
  expect(outcome(await at('2026-04-02T00:05:00Z'))).toBe('400 VALIDATION_FAILED');

  await app.setClock('2026-04-02T00:00:00Z');
  expect(outcome(await at('2026-03-31T11:00:00Z'))).toBe('409 PERIOD_FINALIZED');
  expect((await at('2026-03-31T10:00:00Z')).body.status).toBe('duplicate');
});

test('database timezone: plain SQL in New York time finds the same instant, in March', async () => {
  const app = await appForTest({ now: '2026-03-31T23:30:00Z' });
  await (await app.createOrganization()).track('fcu', 5);
  const rows = await sql(
    app.ctx.databaseUrl,
    `SELECT current_setting('TimeZone') AS zone, e.occurred_at, o.created_at, d.day::text, h.hour, c.bucket AS period
     FROM usage_events e, organizations o, usage_days d, usage_hours h, usage_counters c`,
  );
  expect(rows).toEqual([
    {
      zone: 'America/New_York',
      occurred_at: new Date('2026-03-31T23:30:00Z'),
      created_at: new Date('2026-03-31T23:30:00Z'),
      day: '2026-03-31',
      hour: new Date('2026-03-31T23:00:00Z'),
      period: '2026-03',
    },
  ]);
});
