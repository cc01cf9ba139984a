import { expect, test } from 'vitest';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';

const HOLDS = '/api/v1/billing/holds';
const BUDGET = '/api/v1/billing/budget';

const app = useApp();

const hold = (org, id, quantity, fields?) =>
  org.ingest.post(HOLDS, { id, meter: 'llm_tokens', quantity, ...fields });
const settle = (org, id, quantity) => org.ingest.post(`${HOLDS}/${id}/settle`, { quantity });
const cap = (org, monthly_cap_usd) => org.billing.post(BUDGET, { monthly_cap_usd, hard_cap: true });
const tokens = (org) => org.meter('llm_tokens');

test('a hold reserves quota; settling uses part and frees the rest; each step repeats safely', async () => {
  const org = await app.createOrganization();
  const placed = await hold(org, 'h1', 40_000, { expires_in: 60 });
  expect(placed.body).toMatchObject({
    id: 'h1',
    expires_at: '2026-04-10T12:01:00Z',
    remaining: 10_000,
  });
  expect((await hold(org, 'h1', 40_000)).body).toMatchObject({
    status: 'duplicate',
    remaining: 10_000,
  });
  expect(outcome(await hold(org, 'h1', 1))).toBe('409 IDEMPOTENCY_CONFLICT');
  expect(outcome(await org.track('llm_tokens', 10_001))).toBe('402 PLAN_QUOTA_EXCEEDED');
  expect(outcome(await org.track('llm_tokens', 1, { id: 'h1' }))).toBe('409 IDEMPOTENCY_CONFLICT');

  expect((await settle(org, 'h1', 15_000)).body).toMatchObject({
    status: 'accepted',
    used: 15_000,
  });
  expect((await settle(org, 'h1', 15_000)).body.status).toBe('duplicate');
  expect(outcome(await settle(org, 'h1', 16_000))).toBe('409 IDEMPOTENCY_CONFLICT');
  expect(outcome(await org.ingest.delete(`${HOLDS}/h1`))).toBe('409 HOLD_CLOSED');
  expect(await tokens(org)).toMatchObject({ used: 15_000, held: 0, remaining: 35_000 });
});

test.each([
  [50_000, 'accepted', 50_000],
  [50_001, 'refused', 40_000],
])('settling 40,000 held for %i: the excess is %s', async (quantity, status, used) => {
  const org = await app.createOrganization();
  await hold(org, 'h1', 40_000);
  expect((await settle(org, 'h1', quantity)).body).toMatchObject({
    units: 40_000,
    excess: { status },
  });
  await settle(org, 'h1', quantity);
  expect((await tokens(org)).used).toBe(used);
});

test('release and expiry free it all', async () => {
  const app = await appForTest({ worker: false });
  const org = await app.createOrganization();
  await hold(org, 'released', 20_000);
  await hold(org, 'expiring', 30_000, { expires_in: 10 });
  for (const time of [1, 2])
    expect([time, (await org.ingest.delete(`${HOLDS}/released`)).status]).toEqual([time, 200]);
  expect((await tokens(org)).held).toBe(30_000);
  await app.setClock('2026-04-10T12:00:10Z');
  expect(await tokens(org)).toMatchObject({ used: 0, held: 0, remaining: 50_000 });
  for (const id of ['released', 'expiring'])
    expect(outcome(await settle(org, id, 1))).toBe('409 HOLD_CLOSED');
  expect(outcome(await hold(org, 'expiring', 30_000))).toBe('409 HOLD_CLOSED');
});

test('parallel holds and events share the last dollar exactly', async () => {
  const org = await app.createOrganization({ plan: 'payg' });
  await cap(org, 1);
  const dimes = Array.from({ length: 60 }, (_, n) =>
    n % 2 ? hold(org, `h${n}`, 10_000) : org.track('fcu', 50_000),
  );
  const granted = (await Promise.all(dimes)).filter(({ status }) => status === 200);
  expect(granted).toHaveLength(10);
  await Promise.all(granted.map(({ body }) => body.expires_at && settle(org, body.id, 10_000)));
  expect((await org.billing.get(BUDGET)).body.current_spend_usd).toBe(1);
});

test('free usage is refused when it would push held units past the cap', async () => {
  const org = await app.createOrganization({ plan: 'starter' });
  await cap(org, 1);
  // 500,000 are included, and $1 buys 100,000 more.
  await hold(org, 'h1', 550_000);
  expect(outcome(await org.track('llm_tokens', 50_001))).toBe('402 BUDGET_HARD_CAP_HIT');
  expect(outcome(await org.track('llm_tokens', 50_000))).toBe('200');
  await settle(org, 'h1', 550_000);
  expect((await tokens(org)).charge_usd).toBe(1);
});

test('a settlement succeeds and is charged although the cap was lowered meanwhile', async () => {
  const org = await app.createOrganization({ plan: 'payg' });
  await cap(org, 5);
  await hold(org, 'h1', 300_000);
  await cap(org, 1);
  expect(outcome(await settle(org, 'h1', 300_000))).toBe('200');
  expect((await tokens(org)).charge_usd).toBe(3);
});

test('a rate raised meanwhile never takes a settlement past the cap', async () => {
  const org = await app.createOrganization({ plan: 'payg' });
  await cap(org, 1);
  await hold(org, 'h1', 100_000);
  const overrides = { allowances: { llm_tokens: { rate_usd: 0.00002 } } };
  await app.ctx.db.organization.update({ where: { id: org.id }, data: { overrides } });
  await settle(org, 'h1', 100_000);
  expect(await tokens(org)).toMatchObject({ used: 100_000, charge_usd: 1 });
});

test('a hold that is open at midnight reserves, and settles in, the new month', async () => {
  const app = await appForTest({ now: '2026-03-31T23:59:00Z', worker: false });
  const org = await app.createOrganization();
  await org.track('llm_tokens', 15_000, { timestamp: '2026-04-01T00:01:00Z' });
  expect(outcome(await hold(org, 'h0', 35_001))).toBe('402 PLAN_QUOTA_EXCEEDED');
  await hold(org, 'h1', 35_000);
  await app.setClock('2026-04-01T00:00:00Z');
  expect(outcome(await org.track('llm_tokens', 1))).toBe('402 PLAN_QUOTA_EXCEEDED');
  expect((await settle(org, 'h1', 35_000)).body.used).toBe(50_000);
});

test("a hold is its organization's, and a test key cannot settle a live one", async () => {
  const [org, other] = [await app.createOrganization(), await app.createOrganization()];
  await hold(org, 'h1', 10);
  expect(outcome(await settle(other, 'h1', 10))).toBe('404 NOT_FOUND');
  expect(outcome(await org.test.post(`${HOLDS}/h1/settle`, { quantity: 10 }))).toBe(
    '403 FORBIDDEN',
  );
  const byService = await app.service.post(`${HOLDS}/h1/settle`, {
    quantity: 10,
    organization_id: org.id,
  });
  expect(byService.body.used).toBe(10);
});
