import { afterEach, expect, test } from 'vitest';
import { useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { publish, startReceiver } from './support';
import { settle, subscriber, WEBHOOKS } from './subscriber';

const app = useApp();
afterEach(() => app.ctx.db.webhookEndpoint.deleteMany());

test('the secret is shown once and stored encrypted, and each change is audited', async () => {
  const { org, endpoint, receiver } = await subscriber(app, { events: ['invoice_paid'] });
  const { secret, ...listed } = endpoint;
  expect((await org.account_admin.get(WEBHOOKS)).body).toEqual({ webhooks: [listed] });
  expect(listed).toMatchObject({
    url: receiver.url,
    events: ['invoice_paid'],
    organization_id: org.id,
  });
  const stored = await app.ctx.db.webhookEndpoint.findFirst();
  expect(stored.secret).not.toContain(secret.slice(6));
  expect(app.ctx.vault.open(stored.secret)).toBe(secret);

  expect(outcome(await org.account_admin.delete(`${WEBHOOKS}/${endpoint.id}`))).toBe('200');
  await publish(app, org.id, 'invoice_paid');
  await settle(app);
  expect(receiver.requests).toEqual([]);
  const audit = await app.ctx.db.auditEntry.findMany({
    where: { target: endpoint.id },
    orderBy: { id: 'asc' },
  });
  expect(audit.map(({ action }) => action)).toEqual(['webhook.created', 'webhook.deleted']);
});

test("the plan's limit holds against parallel requests", async () => {
  const org = await app.createOrganization();
  const { url } = await startReceiver();
  const answers = await Promise.all(
    [1, 2, 3, 4].map(() => org.account_admin.post(WEBHOOKS, { url })),
  );
  expect(answers.map(outcome).sort()).toEqual([
    '200',
    '200',
    '402 PLAN_QUOTA_EXCEEDED',
    '402 PLAN_QUOTA_EXCEEDED',
  ]);
});

test.each([
  [{ url: 'not a url' }, 'url'],
  [{ events: ['invoice_lost'] }, 'events.0'],
  [{ events: [] }, 'events'],
  [{ secret: 'x'.repeat(31) }, 'secret'],
  [{ organisation_id: 'org_1' }, 'organisation_id'],
])('%j is refused, naming %s', async (fields, field) => {
  const { url } = await startReceiver();
  const { status, body } = await app.service.post(WEBHOOKS, { url, ...fields });
  expect([status, body.error.details.field]).toEqual([400, field]);
});

test('cross-tenant access: endpoints and deliveries are for their own admins only', async () => {
  const { org, endpoint } = await subscriber(app);
  const { body: delivery } = await org.account_admin.post(`${WEBHOOKS}/${endpoint.id}/test`);
  const { account_admin: stranger } = await app.createOrganization();
  expect(outcome(await org.billing.get(WEBHOOKS))).toBe('403 FORBIDDEN');
  expect(
    (await stranger.get(`${WEBHOOKS}/deliveries?endpoint_id=${endpoint.id}`)).body.deliveries,
  ).toEqual([]);
  const answers = await Promise.all([
    stranger.delete(`${WEBHOOKS}/${endpoint.id}`),
    stranger.post(`${WEBHOOKS}/${endpoint.id}/test`),
    stranger.post(`${WEBHOOKS}/deliveries/${delivery.id}/replay`),
  ]);
  expect(answers.map(outcome)).toEqual(Array(3).fill('404 NOT_FOUND'));
});
