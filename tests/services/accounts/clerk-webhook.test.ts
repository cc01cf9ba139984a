import { createHmac, randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { ensureOrganization } from '@/lib/services/accounts/organizations/ensure-organization';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { stripeOf } from '@/tests/support/stripe';
import { auditOf, organizationPath, subscribe } from '@/tests/support/admin';

const PATH = '/api/webhooks/clerk';
const SECRET = Buffer.from('a made-up secret for these tests');
const env = {
  AUTH_PROVIDER: 'clerk',
  BILLING_GATEWAY: 'mock',
  CLERK_PUBLISHABLE_KEY: `pk_live_${btoa('127.0.0.1$')}`,
  CLERK_SECRET_KEY: 'sk_live_made_up_for_tests',
  CLERK_WEBHOOK_SIGNING_SECRET: `whsec_${SECRET.toString('base64')}`,
};

function signed(body, { ageSeconds = 0, secret = SECRET } = {}) {
  const [id, timestamp] = [
    `msg_${randomUUID()}`,
    String(Math.floor(Date.now() / 1000) - ageSeconds),
  ];
  const signature = createHmac('sha256', secret)
    .update(`${id}.${timestamp}.${body}`)
    .digest('base64');
  return { 'svix-id': id, 'svix-timestamp': timestamp, 'svix-signature': `v1,${signature}` };
}

const message = (type, data) => JSON.stringify({ object: 'event', type, data });
const organization = (id, name, updated_at, created_by?) =>
  message('organization.updated', { id, name, updated_at, created_by });
const user = (id, email_address, updated_at, status = 'verified') =>
  message('user.updated', {
    id,
    updated_at,
    first_name: 'Synthetic',
    last_name: 'Owner',
    primary_email_address_id: 'b',
    email_addresses: [
      { id: 'a', email_address: 'second@example.com', verification: { status: 'verified' } },
      { id: 'b', email_address, verification: { status } },
    ],
  });

describe("Clerk's webhook", () => {
  const app = useApp({ env });
  const send = async (...bodies) => {
    const statuses = [];
    for (const body of bodies)
      statuses.push((await app.anonymous.post(PATH, body, signed(body))).body.status);
    return statuses;
  };
  const read = async (id) => (await app.service.get(organizationPath({ id }))).body;

  test('a missing, wrong or old signature, or a changed byte, changes nothing', async () => {
    const body = organization('org_forged', 'Forged', 1);
    for (const headers of [
      {},
      signed(body, { secret: 'other' }),
      signed(body, { ageSeconds: 400 }),
      signed(`${body} `),
    ]) {
      expect(outcome(await app.anonymous.post(PATH, body, headers))).toBe('400 INVALID_SIGNATURE');
    }
    expect((await read('org_forged')).error.code).toBe('NOT_FOUND');
  });

  test('one message delivered ten times at once applies once', async () => {
    const body = message('organization.created', { id: 'org_once', name: 'Once', updated_at: 1 });
    const headers = signed(body);
    const answers = await Promise.all(
      Array.from({ length: 10 }, () => app.anonymous.post(PATH, body, headers)),
    );
    expect(answers.map(({ body }) => body.status).sort()).toEqual([
      'applied',
      ...Array(9).fill('stale'),
    ]);
    expect(await auditOf(app, 'organization_id=org_once')).toMatchObject([
      { action: 'organization.created', actor: { type: 'clerk' } },
    ]);
  });

  test('the newest name wins in any order, and replaces the one from sign-in', async () => {
    await ensureOrganization(app.ctx, 'org_names', 'a-slug');
    const names = [
      organization('org_names', 'Second', 2),
      organization('org_names', 'Third', 3),
      organization('org_names', 'First', 1),
    ];
    expect(await send(...names)).toEqual(['applied', 'applied', 'stale']);
    expect((await read('org_names')).name).toBe('Third');
  });

  test('a name that cannot be stored is mended, and other messages are acknowledged', async () => {
    await send(organization('org_odd', `A\0${'😀'.repeat(150)}`, 1));
    expect((await read('org_odd')).name).toBe(`A${'😀'.repeat(99)}\ufffd`);
    expect(await send(message('session.created', {}))).toEqual(['ignored']);
    const broken = message('organization.updated', { name: 'No id' });
    expect(outcome(await app.anonymous.post(PATH, broken, signed(broken)))).toBe(
      '400 VALIDATION_FAILED',
    );
  });

  test("the billing email follows its creator's until the organization sets its own", async () => {
    await send(
      organization('org_early', 'Early', 1, 'user_a'),
      user('user_a', 'one@example.com', 1),
      organization('org_late', 'Late', 1, 'user_a'),
    );
    const emails = async () => [
      (await read('org_early')).billing_email,
      (await read('org_late')).billing_email,
    ];
    expect(await emails()).toEqual(['one@example.com', 'one@example.com']);
    await app.service.patch(organizationPath({ id: 'org_late' }), {
      billing_email: 'own@example.com',
    });
    await send(user('user_a', 'three@example.com', 3), user('user_a', 'two@example.com', 2));
    expect(await emails()).toEqual(['three@example.com', 'own@example.com']);
  });

  test('a creator who leaves gets no more mail, even when that is heard first', async () => {
    const left = (id) =>
      message('organizationMembership.deleted', {
        organization: { id, name: 'Left', updated_at: 1, created_by: 'user_b' },
        public_user_data: { user_id: 'user_b' },
      });
    await send(
      user('user_b', 'b@example.com', 1),
      organization('org_l1', 'Left', 1, 'user_b'),
      left('org_l1'),
    );
    await send(
      left('org_l2'),
      organization('org_l2', 'Left', 2, 'user_b'),
      user('user_b', 'b2@example.com', 2),
    );
    for (const id of ['org_l1', 'org_l2']) expect((await read(id)).billing_email).toBeNull();
  });

  test('any member who leaves is taken off the billing and alert addresses, and off waiting mail', async () => {
    const [org, other] = [await app.createOrganization(), await app.createOrganization()];
    for (const { id, billing } of [org, other]) {
      await app.service.patch(organizationPath({ id }), { billing_email: 'Leaver@example.com' });
      await billing.post('/api/v1/billing/budget', {
        monthly_cap_usd: 5,
        alert_email: 'leaver@example.com',
      });
      const letter = { eventId: 'evt', recipient: 'Leaver@example.com', subject: '', text: '' };
      const waiting = { status: 'pending', createdAt: new Date(0), nextAttemptAt: new Date(0) };
      await app.ctx.db.mailMessage.create({
        data: { organizationId: id, id: 'mail', ...letter, ...waiting },
      });
    }
    const left = ({ id }, identifier) =>
      message('organizationMembership.deleted', {
        organization: { id, name: 'Team', updated_at: 1 },
        public_user_data: { user_id: 'user_unheard_of', identifier },
      });
    await send(
      left(org, 'leaver@example.com'),
      left(other, 'someone@example.com'),
      left(other, '+15555550100'),
    );
    await app.waitUntilIdle();
    const state = async ({ id, billing }) => {
      const { alert_email, monthly_cap_usd } = (await billing.get('/api/v1/billing/budget')).body;
      const { status } = await app.ctx.db.mailMessage.findFirst({ where: { organizationId: id } });
      return [(await read(id)).billing_email, alert_email, monthly_cap_usd, status];
    };
    expect(await state(org)).toEqual([null, null, 5, 'unsent']);
    expect(await state(other)).toEqual(['Leaver@example.com', 'leaver@example.com', 5, 'pending']);
  });

  test("a personal account takes its user's name, and only a verified address", async () => {
    await send(
      user('user_c', 'c@example.com', 1),
      user('user_d', 'd@example.com', 1, 'unverified'),
    );
    expect((await read('user_c')).error.code).toBe('NOT_FOUND');
    for (const id of ['user_c', 'user_d'])
      await ensureOrganization(app.ctx, id, 'Personal account');
    expect(await read('user_c')).toMatchObject({
      name: 'Synthetic Owner',
      billing_email: 'c@example.com',
    });
    expect((await read('user_d')).billing_email).toBeNull();
    await send(message('user.deleted', { id: 'user_c', deleted: true }));
    expect((await read('user_c')).status).toBe('deleted');
  });

  test('a deletion that overtakes the creation leaves nothing', async () => {
    expect(
      await send(
        message('organization.deleted', { id: 'org_brief' }),
        organization('org_brief', 'Brief', 1),
      ),
    ).toEqual(['applied', 'stale']);
    expect((await read('org_brief')).error.code).toBe('NOT_FOUND');
  });

  test('a deleted organization stops renewing, loses its keys and keeps its records', async () => {
    const org = await app.createOrganization({ name: 'Closing' });
    const customer = await subscribe(app, org, { planKey: 'pro' });
    await org.track('fcu', 42);
    await send(
      message('organization.deleted', { id: org.id, deleted: true }),
      organization(org.id, 'Back', 4e12),
    );
    await app.waitUntilIdle();

    const [subscription] = (await stripeOf(app).sdk.subscriptions.list({ customer })).data;
    expect(subscription.cancel_at).toBe(subscription.items.data[0].current_period_end);
    expect(await read(org.id)).toMatchObject({ name: 'Closing', status: 'deleted', used: 42 });
    expect(
      (await app.service.get(`/api/v1/billing/invoices?organization_id=${org.id}`)).body.invoices,
    ).toHaveLength(1);
    expect(outcome(await org.viewer.get('/api/v1/billing/meters'))).toBe('401 UNAUTHENTICATED');
  });
});

test('with no signing secret, the route does not exist', async () => {
  const app = await appForTest({
    env: { ...env, CLERK_WEBHOOK_SIGNING_SECRET: '' },
    worker: false,
  });
  const body = organization('org_a', 'A', 1);
  expect(outcome(await app.anonymous.post(PATH, body, signed(body, { secret: '' })))).toBe(
    '404 NOT_FOUND',
  );
});
