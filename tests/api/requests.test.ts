import http from 'node:http';
import { Writable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { createLogger } from '@/lib/infra/log';
import { DEMO_COOKIE } from '@/lib/infra/sessions/demo';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome, SERVICE_KEY } from '@/tests/support/http';

const KEYS = '/api/v1/billing/keys';
const BUDGET = '/api/v1/billing/budget';

const app = useApp();

describe('API keys', () => {
  test('are shown once, stored hashed, and refused as soon as they are revoked', async () => {
    const org = await app.createOrganization();
    const { body: created } = await org.admin.post(KEYS, {
      name: 'CI',
      role: 'viewer',
      mode: 'test',
    });
    expect(created.key).toMatch(/^hr_test_[0-9a-f]{48}$/);
    const stored = [await app.ctx.db.apiKey.findMany(), (await org.admin.get(KEYS)).body];
    expect(JSON.stringify(stored)).not.toContain(created.key);

    const read = () => app.as(created.key).get('/api/v1/billing/meters');
    expect(outcome(await read())).toBe('200');
    const other = await app.createOrganization();
    expect(outcome(await other.admin.delete(`${KEYS}/${created.id}`))).toBe('404 NOT_FOUND');
    await org.admin.delete(`${KEYS}/${created.id}`);
    expect(outcome(await read())).toBe('401 UNAUTHENTICATED');
  });

  test("stop at the plan's limit, also when made in parallel", async () => {
    // Free allows 10, and the organization has 5.
    const org = await app.createOrganization();
    const answers = await Promise.all(Array.from({ length: 8 }, () => org.admin.post(KEYS, {})));
    expect(answers.map(outcome).sort()).toEqual([
      ...Array(5).fill('200'),
      ...Array(3).fill('402 PLAN_QUOTA_EXCEEDED'),
    ]);
  });

  test('a test key of the highest role can neither make a key nor lift the cap', async () => {
    const org = await app.createOrganization();
    const { body } = await org.admin.post(KEYS, { role: 'account_admin', mode: 'test' });
    expect(outcome(await app.as(body.key).post(KEYS, {}))).toBe('403 FORBIDDEN');
    expect(outcome(await app.as(body.key).delete(BUDGET))).toBe('403 FORBIDDEN');
  });
});

describe('Idempotency-Key', () => {
  const header = { 'idempotency-key': 'k1' };

  test('replays the first answer, keeps it encrypted, and refuses other content', async () => {
    const org = await app.createOrganization();
    const first = await org.admin.post(KEYS, { name: 'Once' }, header);
    const second = await org.admin.post(KEYS, { name: 'Once' }, header);
    expect([second.body, second.headers.get('idempotent-replayed')]).toEqual([first.body, 'true']);
    expect(JSON.stringify(await app.ctx.db.idempotencyRecord.findMany())).not.toContain(
      first.body.key,
    );
    expect(outcome(await org.admin.post(KEYS, { name: 'Twice' }, header))).toBe(
      '409 IDEMPOTENCY_CONFLICT',
    );
    expect(outcome(await org.account_admin.post(KEYS, { name: 'Once' }, header))).toBe(
      '409 IDEMPOTENCY_CONFLICT',
    );
  });

  test('lets one of several parallel requests run', async () => {
    const org = await app.createOrganization();
    await Promise.all(
      Array.from({ length: 5 }, () => org.admin.post(KEYS, { name: 'Once' }, header)),
    );
    expect(
      (await org.admin.get(KEYS)).body.keys.filter(({ name }) => name === 'Once'),
    ).toHaveLength(1);
  });

  test('does not remember a failure', async () => {
    const org = await app.createOrganization();
    expect(outcome(await org.admin.delete(`${KEYS}/none`, undefined, header))).toBe(
      '404 NOT_FOUND',
    );
    expect(outcome(await org.admin.post(KEYS, {}, header))).toBe('200');
  });
});

describe('a session cookie', () => {
  test.each([
    [{ origin: 'http://other.test' }, '403 FORBIDDEN'],
    [{ origin: 'null' }, '403 FORBIDDEN'],
    [{ 'sec-fetch-site': 'cross-site' }, '403 FORBIDDEN'],
    [{ 'sec-fetch-site': 'same-site' }, '403 FORBIDDEN'],
    [{ 'sec-fetch-site': 'same-origin' }, '200'],
  ])('with %o gets %s for a change', async (headers, expected) => {
    const org = await app.createOrganization();
    const cookie = `${DEMO_COOKIE}=${org.admin.token}`;
    expect(
      outcome(await app.anonymous.post(BUDGET, { monthly_cap_usd: 1 }, { cookie, ...headers })),
    ).toBe(expected);
  });

  test('of the demo counts for nothing under a foreign Host', async () => {
    const org = await app.createOrganization();
    const statusFor = (host) =>
      new Promise((resolve) => {
        const headers = { host, cookie: `${DEMO_COOKIE}=${org.admin.token}` };
        http.get(app.url + BUDGET, { headers }, (response) =>
          resolve(response.resume().statusCode),
        );
      });
    expect([await statusFor('localhost'), await statusFor('localhost.other.test')]).toEqual([
      200, 401,
    ]);
  });
});

test('a body past 2 MiB is refused, whether its size is declared or streamed', async () => {
  const org = await app.createOrganization();
  const text = JSON.stringify({ name: 'x'.repeat(2 ** 21) });
  for (const body of [text, new Blob([text]).stream()]) {
    const headers = { authorization: `Bearer ${org.admin.token}` };
    const response = await fetch(app.url + KEYS, { method: 'POST', headers, body, duplex: 'half' });
    expect([response.status, (await response.json()).error.code]).toEqual([
      413,
      'PAYLOAD_TOO_LARGE',
    ]);
  }
});

test("a credential past its request rate is refused, and others' are not", async () => {
  const app = await appForTest({ env: { HEADROOM_REQUESTS_PER_SECOND: '1' } });
  const org = await app.createOrganization();
  const read = (client) => client.get('/api/v1/billing/meters');
  const answers = await Promise.all(Array.from({ length: 60 }, () => read(org.viewer)));
  const refused = answers.find(({ status }) => status === 429);
  expect([outcome(refused), refused.headers.get('retry-after')]).toEqual(['429 RATE_LIMITED', '1']);
  expect(outcome(await read(org.billing))).toBe('200');
});

test('each request is logged with its id, and secrets are struck from the log', async () => {
  const lines = [];
  const sink = new Writable({
    write: (line, _encoding, done) => (lines.push(JSON.parse(line)), done()),
  });
  const app = await appForTest({ log: createLogger('info', sink) });
  const { headers } = await (await app.createOrganization()).admin.post(KEYS, {});
  expect(lines).toContainEqual(
    expect.objectContaining({
      requestId: headers.get('x-request-id'),
      route: `POST ${KEYS}`,
      status: 200,
    }),
  );
  const cause = new Error(
    `sk_live_abc123 whsec_a+b/c= ${SERVICE_KEY} postgresql://me:hunter2@db/x`,
  );
  app.ctx.log.error({ err: new Error('Failed', { cause }) });
  expect(lines.at(-1).err.cause.message).toBe(
    'sk_live_[redacted] whsec_[redacted] hr_service_[redacted] postgresql://me:[redacted]@db/x',
  );
});

test('metrics count verdicts, for the service key only', async () => {
  const app = await appForTest();
  const org = await app.createOrganization();
  for (const quantity of [1, 1, 10_000]) await org.track('fcu', quantity);
  const { body } = await app.service.get('/api/metrics');
  expect(body).toContain('headroom_events_total{outcome="accepted"} 2');
  expect(body).toContain('headroom_events_total{outcome="PLAN_QUOTA_EXCEEDED"} 1');
  expect(outcome(await org.account_admin.get('/api/metrics'))).toBe('403 FORBIDDEN');
});
