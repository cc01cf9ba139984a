import { describe, expect, test } from 'vitest';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { sql } from '@/tests/support/postgres';

const EVENTS = '/api/v1/billing/events';
const BATCH = '/api/v1/billing/events/batch';
const CHECK = '/api/v1/billing/check';

const app = useApp();
const storedEvents = (org) => app.ctx.db.usageEvent.count({ where: { organizationId: org.id } });

describe('one event', () => {
  test('counts quantity × weight, and answers where the meter stands', async () => {
    const org = await app.createOrganization();
    const event = { id: 'e1', meter: 'fcu', operation: 'matmul', quantity: 3 };
    expect((await org.ingest.post(EVENTS, event)).body).toEqual({
      id: 'e1',
      status: 'accepted',
      units: 60,
      used: 60,
      charge: '0',
      mode: 'live',
      organization_id: org.id,
      limit: 10_000,
      remaining: 9940,
    });
    expect((await org.ingest.post(EVENTS, { id: 'e2', meter: 'fcu' })).body.used).toBe(61);
  });

  test('a repeat counts nothing, and a repeat with other content is a conflict', async () => {
    const org = await app.createOrganization();
    const event = { id: 'e1', meter: 'fcu', quantity: 5 };
    const answers = await Promise.all(
      Array.from({ length: 10 }, () => org.ingest.post(EVENTS, event)),
    );
    expect(answers.filter(({ body }) => body.status === 'duplicate')).toHaveLength(9);
    for (const change of [
      { quantity: 6 },
      { meter: 'messages' },
      { operation: 'add' },
      { success: false },
    ]) {
      const response = await org.ingest.post(EVENTS, { ...event, ...change });
      expect(outcome(response)).toBe('409 IDEMPOTENCY_CONFLICT');
    }
    expect((await org.meter('fcu')).used).toBe(5);
  });

  test('a refused event does not use up its id', async () => {
    const org = await app.createOrganization();
    const send = (quantity) => org.ingest.post(EVENTS, { id: 'e1', meter: 'fcu', quantity });
    expect(outcome(await send(10_001))).toBe('402 PLAN_QUOTA_EXCEEDED');
    expect((await send(10_000)).body).toMatchObject({ status: 'accepted', remaining: 0 });
    expect((await send(10_000)).body.status).toBe('duplicate');
  });

  test.each([
    'a"b\\c',
    '{x,y}',
    'NULL',
    "'; DROP TABLE x; --",
    '日本語 🙂',
    ' padded ',
    'line\nbreak',
  ])('the text %j is stored as it is', async (text) => {
    const org = await app.createOrganization();
    const event = { id: text, meter: 'api_requests', operation: text };
    expect((await org.ingest.post(EVENTS, event)).body.status).toBe('accepted');
    expect((await org.ingest.post(EVENTS, event)).body.status).toBe('duplicate');
    const where = { organizationId: org.id };
    expect(await app.ctx.db.usageEvent.findMany({ where })).toMatchObject([
      { id: text, operation: text },
    ]);
    expect(await app.ctx.db.usageDay.findMany({ where })).toMatchObject([{ operation: text }]);
  });

  test.each([
    ['{"id": "e1",', 'body'],
    ['[]', 'body'],
    [{ meter: 'fcu' }, 'id'],
    [{ id: 'x'.repeat(201), meter: 'fcu' }, 'id'],
    [{ id: 'a\u0000', meter: 'fcu' }, 'id'],
    [{ id: '\ud800', meter: 'fcu' }, 'id'],
    [{ id: 'e1', meter: 'nope' }, 'meter'],
    [{ id: 'e1', meter: 'constructor' }, 'meter'],
    [{ id: 'e1', meter: 'fcu', operation: 'nope' }, 'operation'],
    [{ id: 'e1', meter: 'messages', operation: 'add' }, 'operation'],
    [{ id: 'e1', meter: 'fcu', quantity: 1.5 }, 'quantity'],
    [{ id: 'e1', meter: 'fcu', quantity: -1 }, 'quantity'],
    [{ id: 'e1', meter: 'fcu', quantity: '5' }, 'quantity'],
    [{ id: 'e1', meter: 'fcu', quantity: 1e13 }, 'quantity'],
    [{ id: 'e1', meter: 'fcu', qty: 5 }, 'qty'],
    [{ id: 'e1', meter: 'fcu', timestamp: '2026-02-30T00:00:00Z' }, 'timestamp'],
  ])('%j is refused, naming %s, and stores nothing', async (body, field) => {
    const org = await app.createOrganization();
    const response = await org.ingest.post(EVENTS, body);
    expect(outcome(response)).toBe('400 VALIDATION_FAILED');
    expect(response.body.error.message).toContain(`${field}: `);
    expect(response.body.error.request_id).toBe(response.headers.get('x-request-id'));
    expect(await storedEvents(org)).toBe(0);
  });
});

describe('who may report', () => {
  const event = { id: 'e1', meter: 'fcu' };

  test('no credential, an unknown key and a viewer are refused', async () => {
    const org = await app.createOrganization();
    expect(outcome(await app.anonymous.post(EVENTS, event))).toBe('401 UNAUTHENTICATED');
    expect(outcome(await app.as('hr_live_nope').post(EVENTS, event))).toBe('401 UNAUTHENTICATED');
    expect(outcome(await org.viewer.post(EVENTS, event))).toBe('403 FORBIDDEN');
    expect(await storedEvents(org)).toBe(0);
  });

  test("another organization's id is not found, singly or in a batch", async () => {
    const [mine, theirs] = [await app.createOrganization(), await app.createOrganization()];
    const foreign = { ...event, organization_id: theirs.id };
    expect(outcome(await mine.ingest.post(EVENTS, foreign))).toBe('404 NOT_FOUND');
    const { body } = await mine.ingest.post(BATCH, { events: [foreign] });
    expect(body.results[0].error.code).toBe('NOT_FOUND');
    expect(await storedEvents(theirs)).toBe(0);
  });

  test('the service key names the customer by id or by key, whose mode the event takes', async () => {
    const org = await app.createOrganization({ plan: 'payg' });
    const send = (fields) => app.service.post(EVENTS, { ...event, quantity: 1000, ...fields });
    expect(outcome(await send({}))).toBe('400 VALIDATION_FAILED');
    expect(outcome(await send({ organization_id: 'org_none' }))).toBe('404 NOT_FOUND');
    expect(outcome(await send({ api_key: 'hr_live_nope' }))).toBe('401 INVALID_API_KEY');
    expect(outcome(await send({ api_key: org.viewer.token }))).toBe('403 FORBIDDEN');
    await send({ id: 'test', api_key: org.test.token });
    await send({ id: 'live', api_key: org.ingest.token });
    expect(await org.meter('fcu')).toMatchObject({ used: 2000, charge_usd: 0.002 });
  });

  test('only the service key sets a timestamp, lowers a gauge or names a key', async () => {
    const org = await app.createOrganization();
    await org.track('projects', 2);
    for (const fields of [
      { timestamp: '2026-04-09T00:00:00Z' },
      { meter: 'projects', quantity: -1 },
      { api_key: org.ingest.token },
    ]) {
      const response = await org.account_admin.post(EVENTS, { ...event, ...fields });
      expect(outcome(response)).toBe('403 FORBIDDEN');
    }
  });
});

describe('a batch', () => {
  test('is decided in order, and a bad event never fails its neighbours', async () => {
    const org = await app.createOrganization();
    const fcu = (id, quantity) => ({ id, meter: 'fcu', quantity });
    const events = [
      fcu('a', 6000),
      fcu('b', 6000),
      null,
      fcu('\u0000', 1),
      fcu('a', 6000),
      fcu('a', 1),
      fcu('b', 4000),
    ];
    const { body } = await org.ingest.post(BATCH, { events });
    expect(body).toMatchObject({ accepted: 2, duplicate: 1, refused: 4 });
    expect(body.results.map(({ status, error }) => error?.code ?? status)).toEqual([
      'accepted',
      'PLAN_QUOTA_EXCEEDED',
      'VALIDATION_FAILED',
      'VALIDATION_FAILED',
      'duplicate',
      'IDEMPOTENCY_CONFLICT',
      'accepted',
    ]);
    expect((await org.meter('fcu')).used).toBe(10_000);
  });

  // As new, a repeat of 6,000 would be refused and one of 1 would be accepted.
  test.each([1, 6000])(
    'of 300 knows an earlier event of %i units as a repeat',
    async (quantity) => {
      const org = await (await appForTest()).createOrganization();
      const events = Array.from({ length: 300 }, (_, index) => ({ id: `e${index}`, meter: 'fcu' }));
      events[150].quantity = quantity;
      await org.ingest.post(EVENTS, events[150]);
      const { body } = await org.ingest.post(BATCH, { events });
      expect(body).toMatchObject({ accepted: 299, duplicate: 1, refused: 0 });
      expect((await org.meter('fcu')).used).toBe(299 + quantity);
    },
  );

  test('may mix organizations', async () => {
    const [a, b] = [await app.createOrganization(), await app.createOrganization()];
    const events = [a.id, b.id, 'org_none', a.id].map((organization_id, index) => ({
      id: `e${index}`,
      meter: 'fcu',
      quantity: 10 ** index,
      organization_id,
    }));
    const { body } = await app.service.post(BATCH, { events });
    expect(body.results.map(({ used, error }) => used ?? error.code)).toEqual([
      1,
      10,
      'NOT_FOUND',
      1001,
    ]);
  });

  test('takes 1,000 events and refuses 1,001 whole', async () => {
    const org = await app.createOrganization();
    const events = Array.from({ length: 1001 }, (_, index) => ({ id: `e${index}`, meter: 'fcu' }));
    expect(outcome(await org.ingest.post(BATCH, { events }))).toBe('400 VALIDATION_FAILED');
    expect((await org.ingest.post(BATCH, { events: events.slice(1) })).body.accepted).toBe(1000);
  });
});

test('check gives the same decision and stores nothing, not even an alert', async () => {
  const org = await app.createOrganization({ plan: 'payg' });
  await org.billing.post('/api/v1/billing/budget', { monthly_cap_usd: 1, hard_cap: true });
  const check = async (meter, quantity) => (await org.ingest.post(CHECK, { meter, quantity })).body;
  expect(await check('projects', 10)).toEqual({ allowed: true, charge: '0', remaining: 10 });
  expect(await check('projects', 11)).toMatchObject({
    allowed: false,
    code: 'PLAN_QUOTA_EXCEEDED',
    remaining: 10,
  });
  expect(await check('llm_tokens', 100_001)).toMatchObject({
    allowed: false,
    code: 'BUDGET_HARD_CAP_HIT',
  });
  expect((await check('nope', 1)).error.code).toBe('VALIDATION_FAILED');
  expect(await storedEvents(org)).toBe(0);
  expect(await app.ctx.db.alert.count({ where: { organizationId: org.id } })).toBe(0);
});

test('usage counts operations before weighting, and takes a session only', async () => {
  const org = await app.createOrganization({ plan: 'starter' });
  await org.track('fcu', 1500, { operation: 'infer_70b' });
  await org.track('fcu', 7);
  expect(outcome(await org.account_admin.get('/api/v1/billing/usage'))).toBe(
    '403 SESSION_REQUIRED',
  );
  expect((await org.member.get('/api/v1/billing/usage')).body).toEqual({
    period_start: '2026-04-01T00:00:00Z',
    period_end: '2026-05-01T00:00:00Z',
    monthly_fcu_limit: 1_000_000,
    monthly_fcu_used: 1_500_007,
    operations_total: 1507,
    by_operation: { infer_70b: 1500 },
    estimated_cost_usd: 1.000014,
    overage_fcu: 500_007,
    overage_cost_usd: 1.000014,
  });
});

test.each([
  'UPDATE usage_events SET units = 0',
  'DELETE FROM usage_events',
  'TRUNCATE usage_events',
])('the ledger refuses %s', async (statement) => {
  await expect(sql(app.ctx.databaseUrl, statement)).rejects.toThrow('append-only');
});
