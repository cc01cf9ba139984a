import { once } from 'node:events';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { createLogger } from '@/lib/infra/log';
import { listMail } from '@/lib/services/notifications/mail/outbox';
import { fanOutNotice } from '@/lib/services/notifications/fan-out-notice';
import { startApp } from '@/tests/support/app';
import { advance, INVOICE, organizationWithMail, publish } from './support';

let app, server, received, refused, down;

const failure = (responseCode, message) => Object.assign(new Error(message), { responseCode });

async function startSmtp() {
  server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    // It keeps its port while it is down, since anything could take one that was given up.
    onConnect: (_session, done) => done(down ? failure(421, 'Service not available') : undefined),
    onAuth: ({ username, password }, _session, done) =>
      password === 'p@ss' ? done(null, { user: username }) : done(new Error('Wrong password')),
    onRcptTo: ({ address }, _session, done) =>
      done(refused.includes(address) ? failure(550, 'No such user') : undefined),
    async onData(stream, { envelope }, done) {
      received.push({
        ...(await simpleParser(stream)),
        recipients: envelope.rcptTo.map(({ address }) => address),
      });
      done();
    },
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.server.address().port;
}

const statusesOf = async (org) =>
  (await listMail(app.ctx, { organizationId: org.id, pageSize: 10 })).map(({ status }) => status);

beforeAll(async () => {
  const port = await startSmtp();
  const env = {
    SMTP_URL: `smtp://mailer:p%40ss@127.0.0.1:${port}`,
    MAIL_FROM: 'Billing <billing@example.test>',
  };
  app = await startApp({ env, log: createLogger('silent') });
});
beforeEach(() => void ([received, refused, down] = [[], [], false]));
afterAll(async () => {
  await app.close();
  await new Promise((resolve) => server.close(resolve));
});

test('an alert goes to the billing and the alert address, and says what happens next', async () => {
  const org = await organizationWithMail(app, { plan: 'payg' });
  await org.billing.post('/api/v1/billing/budget', {
    monthly_cap_usd: 10,
    hard_cap: true,
    alert_email: 'ops@example.com',
  });
  await org.track('llm_tokens', 850_000);
  await app.waitUntilIdle();
  expect(received.flatMap(({ recipients }) => recipients).sort()).toEqual([
    'billing@example.com',
    'ops@example.com',
  ]);
  const [{ subject, text, from }] = received;
  expect(subject).toBe('Spend has reached 80% of the $10.00 cap (Synthetic Co)');
  expect(text).toContain('$8.50 of $10.00 spent. Billed usage that would pass the cap is refused');
  expect(text).toContain(`${app.url}/dashboard/budget`);
  expect(from.value).toEqual([{ name: 'Billing', address: 'billing@example.test' }]);
});

test('one address in both places gets one message', async () => {
  const org = await organizationWithMail(app, { plan: 'payg' });
  await org.billing.post('/api/v1/billing/budget', {
    monthly_cap_usd: 1,
    alert_email: 'Billing@example.com',
  });
  await org.track('llm_tokens', 50_000);
  await app.waitUntilIdle();
  expect(received).toHaveLength(1);
});

test('a failed payment and an ending trial are mailed, and a paid invoice is not', async () => {
  const org = await organizationWithMail(app);
  await publish(app, org.id, 'invoice_failed');
  await publish(app, org.id, 'invoice_paid');
  await publish(app, org.id, 'trial_ending', {
    plan: 'starter',
    trial_ends_at: '2026-04-13T02:00:00Z',
  });
  await app.waitUntilIdle();
  expect(received.map(({ subject }) => subject).sort()).toEqual([
    'A payment of $49.00 failed (Synthetic Co)',
    'Your Starter trial ends on Apr 13, 2026 (Synthetic Co)',
  ]);
});

test('an event whose job runs twice is mailed once', async () => {
  const org = await organizationWithMail(app);
  const event = {
    id: 'evt_twice',
    occurredAt: '2026-04-10T12:00:00Z',
    type: 'invoice_failed',
    organizationId: org.id,
    data: INVOICE,
  };
  await Promise.all([fanOutNotice(app.ctx, event), fanOutNotice(app.ctx, event)]);
  await app.waitUntilIdle();
  await fanOutNotice(app.ctx, event);
  await app.waitUntilIdle();
  expect(received).toHaveLength(1);
});

test('a mail server that is down for a week delays mail and loses none', async () => {
  const org = await organizationWithMail(app);
  down = true;
  for (let count = 0; count < 3; count += 1) await publish(app, org.id, 'invoice_failed');
  await advance(app, 7 * 86_400);
  expect(await statusesOf(org)).toEqual(['pending', 'pending', 'pending']);

  down = false;
  await advance(app, 60);
  await advance(app, 60);
  expect(await statusesOf(org)).toEqual(['sent', 'sent', 'sent']);
  expect(received).toHaveLength(3);
});

test('a refused recipient holds up no one else, and is tried again', async () => {
  const org = await organizationWithMail(app, { plan: 'payg' });
  refused = ['billing@example.com'];
  await org.billing.post('/api/v1/billing/budget', {
    monthly_cap_usd: 1,
    alert_email: 'ops@example.com',
  });
  await org.track('llm_tokens', 50_000);
  await app.waitUntilIdle();
  expect(received).toMatchObject([{ recipients: ['ops@example.com'] }]);

  refused = [];
  await advance(app, 30 * 60);
  expect(await statusesOf(org)).not.toContain('pending');
  expect(received).toContainEqual(expect.objectContaining({ recipients: ['billing@example.com'] }));
});

test("an organization's name stays text", async () => {
  const org = await organizationWithMail(app, { name: '<b>Ünï</b>\r\nBcc: other@example.com' });
  await publish(app, org.id, 'invoice_failed');
  await app.waitUntilIdle();
  expect(received).toMatchObject([
    {
      recipients: ['billing@example.com'],
      subject: 'A payment of $49.00 failed (<b>Ünï</b> Bcc: other@example.com)',
      html: false,
    },
  ]);
});
