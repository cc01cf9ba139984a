import { Webhook } from 'standardwebhooks';
import { afterEach, expect, onTestFinished, test } from 'vitest';
import { fanOutNotice } from '@/lib/services/notifications/fan-out-notice';
import { webhookNetwork } from '@/lib/services/notifications/webhooks/attempt-delivery';
import { appForTest, useApp } from '@/tests/support/app';
import { advance, INVOICE, publish, startReceiver } from './support';
import { settle, subscriber, WEBHOOKS } from './subscriber';

const app = useApp();
afterEach(() => app.ctx.db.webhookEndpoint.deleteMany());

const answering = (status, headers?) => (response) => response.writeHead(status, headers).end();

test.each([
  ['that Headroom made', undefined, (own, given) => new Webhook(given)],
  [
    "of the caller's, as given back",
    'min-32-char-shared-secret-for-a-test',
    (own, given) => new Webhook(given),
  ],
  [
    "of the caller's, as raw bytes",
    'min-32-char-shared-secret-for-a-test',
    (own) => new Webhook(own, { format: 'raw' }),
  ],
  ['that looks like base64, as base64', 'abcd'.repeat(8), (own) => new Webhook(own)],
  [
    'that looks like base64, as raw bytes',
    'abcd'.repeat(8),
    (own) => new Webhook(own, { format: 'raw' }),
  ],
  ['in the standard form', `whsec_${'abcd'.repeat(8)}`, (own) => new Webhook(own)],
])('standardwebhooks verifies them with a secret %s', async (_, secret, verifierFor) => {
  const { org, endpoint, receiver } = await subscriber(app, { secret });
  const { body: delivery } = await org.account_admin.post(`${WEBHOOKS}/${endpoint.id}/test`);
  expect(delivery).toMatchObject({ status: 'succeeded', response_status: 200, attempts: 1 });
  const [{ body, headers }] = receiver.requests;
  const verifier = verifierFor(secret, endpoint.secret);
  expect(verifier.verify(body, headers)).toMatchObject({
    type: 'test',
    id: headers['webhook-id'],
    organization_id: org.id,
  });
  expect(() => verifier.verify(`${body} `, headers)).toThrow();
});

test('an endpoint gets the events that it chose, and every threshold that one event crosses', async () => {
  const { org, receiver } = await subscriber(app, { events: ['budget_alert', 'quota_alert'] });
  await org.billing.post('/api/v1/billing/budget', { monthly_cap_usd: 10 });
  await org.track('llm_tokens', 850_000);
  await org.track('projects', 8);
  await expect.poll(() => receiver.requests.length).toBe(3);
  const events = receiver.requests
    .map(({ event }) => event)
    .sort((a, b) => a.data.threshold_pct - b.data.threshold_pct);
  expect(events).toMatchObject([
    {
      type: 'budget_alert',
      data: { threshold_pct: 50, monthly_cap_usd: 10, current_spend_usd: 8.5, forecast: false },
    },
    { type: 'quota_alert', data: { threshold_pct: 75, meter: 'projects', used: 8, limit: 10 } },
    { type: 'budget_alert', data: { threshold_pct: 80, period: '2026-04' } },
  ]);
});

test('the operator hears of every organization, and an organization only of itself', async () => {
  const [first, second, operator] = [
    await subscriber(app),
    await subscriber(app),
    await startReceiver(),
  ];
  const events = ['invoice_created', 'subscription_updated', 'limits_changed'];
  expect(
    (await app.service.post(WEBHOOKS, { url: operator.url, events })).body.organization_id,
  ).toBe(null);
  await publish(app, first.org.id, 'invoice_created');
  await publish(app, second.org.id, 'subscription_updated', { plan: 'pro' });
  await publish(app, null, 'limits_changed', { reason: 'catalog' });
  await settle(app);
  const heard = ({ requests }) =>
    requests.map(({ event }) => `${event.type} ${event.organization_id}`).sort();
  expect(heard(first.receiver)).toEqual([
    `invoice_created ${first.org.id}`,
    `limits_changed ${first.org.id}`,
  ]);
  expect(heard(operator)).toEqual([
    `invoice_created ${first.org.id}`,
    'limits_changed null',
    `subscription_updated ${second.org.id}`,
  ]);
  expect((await first.org.account_admin.get(WEBHOOKS)).body.webhooks).toHaveLength(1);
});

test('an event is sent once, though its job runs twice and two instances send', async () => {
  const { org, receiver } = await subscriber(app);
  await appForTest({ env: { DATABASE_URL: app.ctx.databaseUrl } });
  const events = Array.from({ length: 20 }, (_, index) => ({
    id: `evt_${index}`,
    occurredAt: '2026-04-10T12:00:00Z',
    type: 'invoice_paid',
    organizationId: org.id,
    data: INVOICE,
  }));
  await Promise.all([...events, ...events].map((event) => fanOutNotice(app.ctx, event)));
  await settle(app);
  expect(receiver.requests.map(({ event }) => event.id).sort()).toEqual(
    events.map(({ id }) => id).sort(),
  );
});

test('a failure is retried after growing pauses, given up after nine attempts, and can be replayed', async () => {
  const { org, receiver, log } = await subscriber(app, { answer: answering(503) });
  await publish(app, org.id, 'invoice_failed');
  await settle(app);
  await settle(app, 4);
  expect(receiver.requests).toHaveLength(1);
  for (const [index, seconds] of [1, 60, 300, 1800, 7200, 18_000, 43_200, 86_400].entries()) {
    const [waiting] = await log();
    expect(waiting).toMatchObject({
      status: 'pending',
      attempts: index + 1,
      response_status: 503,
    });
    expect(Date.parse(waiting.next_attempt_at) - app.ctx.clock.now()).toBe(seconds * 1000);
    await settle(app, seconds);
  }
  const [failed] = await log('?status=failed');
  expect(failed).toMatchObject({ attempts: 9, next_attempt_at: null });

  receiver.answer = answering(204);
  const replay = await org.account_admin.post(`${WEBHOOKS}/deliveries/${failed.id}/replay`);
  expect(replay.body).toMatchObject({ status: 'succeeded', attempts: 10, error: null });
  expect(
    new Set(receiver.requests.map(({ body, headers }) => body + headers['webhook-id'])).size,
  ).toBe(1);
});

test('replays use up no retry, and one that fails does not hide an earlier success', async () => {
  const { org, receiver, log } = await subscriber(app, { answer: answering(503) });
  await publish(app, org.id, 'invoice_failed');
  await settle(app);
  const [{ id, next_attempt_at }] = await log();
  const replay = async () =>
    (await org.account_admin.post(`${WEBHOOKS}/deliveries/${id}/replay`)).body;
  for (let count = 0; count < 9; count += 1) await replay();
  expect(await log()).toMatchObject([
    { status: 'pending', attempts: 10, replays: 9, next_attempt_at },
  ]);
  await settle(app, 5);
  expect(Date.parse((await log())[0].next_attempt_at) - app.ctx.clock.now()).toBe(60_000);

  receiver.answer = answering(200);
  await settle(app, 60);
  const delivered_at = app.ctx.clock.now().toISOString().replace('.000', '');
  receiver.answer = answering(500);
  await settle(app, 60);
  expect(await replay()).toMatchObject({
    status: 'succeeded',
    delivered_at,
    error: 'The endpoint answered 500.',
    next_attempt_at: null,
  });
});

test('what a killed instance was sending goes out once its lease lapses', async () => {
  const { org, receiver } = await subscriber(app);
  const lease = (seconds) =>
    app.ctx.db
      .$executeRaw`UPDATE webhook_endpoints SET leased_until = now() + make_interval(secs => ${seconds})`;
  await lease(600);
  await publish(app, org.id, 'invoice_paid');
  await advance(app, 0);
  expect(receiver.requests).toEqual([]);
  await lease(-1);
  await settle(app);
  expect(receiver.types()).toEqual(['invoice_paid']);
});

test('twenty receivers that never answer delay no one else, and hold no job', async () => {
  const network = webhookNetwork(app.ctx);
  network.timeoutMs = 600_000;
  onTestFinished(() => void (network.timeoutMs = 10_000));
  const slow = await subscriber(app, { plan: 'scale', answer: () => {} });
  for (let count = 1; count < 20; count += 1)
    await slow.org.account_admin.post(WEBHOOKS, { url: slow.receiver.url });
  await publish(app, slow.org.id, 'invoice_paid');
  await expect.poll(() => slow.receiver.requests.length).toBe(20);

  const quick = await subscriber(app);
  await publish(app, quick.org.id, 'invoice_paid');
  await expect.poll(() => quick.receiver.types()).toEqual(['invoice_paid']);
  expect((await slow.log()).map(({ attempts }) => attempts)).toEqual(Array(20).fill(0));
});

test('a redirect is a failure, and is not followed', async () => {
  const target = await startReceiver();
  const { org, endpoint } = await subscriber(app, {
    answer: answering(307, { location: target.url }),
  });
  const { body } = await org.account_admin.post(`${WEBHOOKS}/${endpoint.id}/test`);
  expect(body).toMatchObject({
    status: 'failed',
    response_status: 307,
    error: expect.stringContaining('not followed'),
  });
  expect(target.requests).toEqual([]);
});

test('outside the demo, a name that comes to lead to loopback is refused when sending', async () => {
  const network = webhookNetwork(app.ctx);
  const before = { ...network };
  onTestFinished(() => void Object.assign(network, before));
  Object.assign(network, { allowLoopback: false, resolve: async () => ['127.0.0.1'] });
  const { port } = await startReceiver();
  const { org, log } = await subscriber(app, { url: `https://hooks.example.test:${port}/` });
  await publish(app, org.id, 'invoice_paid');
  await settle(app);
  expect(await log()).toMatchObject([{ attempts: 1, error: expect.stringMatching(/^Refused/) }]);
});

test('the log pages, and keeps the newest 1,000 for 30 days', async () => {
  const { org, endpoint, log } = await subscriber(app);
  const data = Array.from({ length: 1005 }, (_, index) => ({
    organizationId: org.id,
    id: `del_${index}`,
    endpointId: endpoint.id,
    eventId: `evt_${index}`,
    eventType: 'test',
    body: JSON.stringify({
      id: '',
      type: 'test',
      timestamp: '2026-04-10T12:00:00Z',
      organization_id: null,
      data: {},
    }),
    status: 'succeeded',
    createdAt: app.ctx.clock.now(),
  }));
  await app.ctx.db.webhookDelivery.createMany({ data });
  await advance(app, 0);
  expect((await log('?limit=2')).map(({ id }) => id)).toEqual(['del_1004', 'del_1003']);
  expect((await log('?after=del_7')).map(({ id }) => id)).toEqual(['del_6', 'del_5']);
  await advance(app, 30 * 86_400 + 1);
  expect(await log()).toEqual([]);
});
