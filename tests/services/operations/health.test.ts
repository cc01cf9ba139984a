import { once } from 'node:events';
import http from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { enqueue } from '@/lib/infra/jobs';
import { SYNC_CUSTOMER_CONTACT } from '@/lib/services/accounts/organizations/update-organization';
import { useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { sql } from '@/tests/support/postgres';
import { stripeOf } from '@/tests/support/stripe';
import { ADMIN, auditOf, organizationPath, subscribe } from '@/tests/support/admin';

describe('the health of background work', () => {
  const app = useApp({ env: { LOG_LEVEL: 'silent' } });
  const health = async () => (await app.service.get(`${ADMIN}/health`)).body;

  /** A job with one attempt, which Stripe refuses. */
  async function failedJob() {
    const org = await app.createOrganization();
    await subscribe(app, org, { planKey: 'payg' });
    stripeOf(app).fail({ how: 401, match: /customers/ });
    await enqueue(
      app.ctx.db,
      { ...SYNC_CUSTOMER_CONTACT, maxAttempts: 1 },
      { organizationId: org.id },
    );
    await app.waitUntilIdle();
    stripeOf(app).heal();
    const { failed_jobs, workers, jobs } = await health();
    expect([failed_jobs, workers]).toEqual([1, 1]);
    expect(jobs).toMatchObject([
      { name: 'sync-customer-contact', organization_id: org.id, attempts: 1, retry_at: null },
    ]);
    return `${ADMIN}/jobs/${jobs[0].id}`;
  }

  test('a job that gave up is listed, and a retry runs it', async () => {
    const job = await failedJob();
    await stripeOf(app).takeCalls();
    expect(outcome(await app.service.post(`${job}/retry`))).toBe('200');
    expect(await stripeOf(app).takeWrites()).toMatchObject([
      {
        path: expect.stringMatching(/^\/v1\/customers\/cus_/),
        params: { name: 'Synthetic Co' },
        status: 200,
      },
    ]);
    expect((await health()).jobs).toEqual([]);
    expect(outcome(await app.service.post(`${job}/retry`))).toBe('404 NOT_FOUND');
  });

  test('only a job that gave up can be dismissed, and that is audited', async () => {
    expect(outcome(await app.service.delete(await failedJob()))).toBe('200');
    expect((await health()).failed_jobs).toBe(0);
    expect((await auditOf(app, 'topic=job'))[0]).toMatchObject({
      action: 'job.dismissed',
      after: { job: 'sync-customer-contact' },
    });

    await enqueue(
      app.ctx.db,
      SYNC_CUSTOMER_CONTACT,
      { organizationId: 'later' },
      { key: 'later', delaySeconds: 3600 },
    );
    const waiting = () =>
      app.ctx.db.$queryRaw`SELECT id::text FROM graphile_worker.jobs WHERE key = 'later'`;
    const [{ id }] = await waiting();
    expect(outcome(await app.service.delete(`${ADMIN}/jobs/${id}`))).toBe('404 NOT_FOUND');
    expect(await waiting()).toHaveLength(1);
  });

  test('a failed job stays listed while its last attempt runs, and a first attempt is not', async () => {
    const { databaseUrl } = app.ctx;
    onTestFinished(() =>
      sql(databaseUrl, "DELETE FROM graphile_worker._private_jobs WHERE locked_by = 'busy'"),
    );
    await sql(
      databaseUrl,
      `SELECT graphile_worker.add_job('unclaimed', job_key := name) FROM unnest('{first,again}'::text[]) name;
       UPDATE graphile_worker._private_jobs
         SET locked_by = 'busy', locked_at = now(), attempts = max_attempts,
           last_error = CASE key WHEN 'again' THEN 'Refused' END
         WHERE key IN ('first', 'again')`,
    );
    const { failed_jobs, jobs } = await health();
    expect([failed_jobs, jobs]).toMatchObject([
      1,
      [{ error: 'Refused', running: true, retry_at: expect.any(String) }],
    ]);
    expect(outcome(await app.service.delete(`${ADMIN}/jobs/${jobs[0].id}`))).toBe('404 NOT_FOUND');
  });

  test("a delivery that the operator's receiver refused is listed, and a retry sends it", async () => {
    let status = 500;
    const receiver = http.createServer((_, response) => response.writeHead(status).end());
    await once(receiver.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => receiver.close().closeAllConnections());
    const url = `http://127.0.0.1:${receiver.address().port}/`;
    const { body: endpoint } = await app.service.post('/api/v1/webhooks', {
      url,
      events: ['invoice_failed'],
    });
    await app.service.post(`/api/v1/webhooks/${endpoint.id}/test`);
    const { webhook_deliveries: failed } = await health();
    expect(failed).toMatchObject([{ url, organization_id: null, attempts: 1 }]);

    status = 200;
    await app.service.post(`${ADMIN}/webhook-deliveries/${failed[0].id}/retry`);
    expect((await health()).webhook_deliveries).toEqual([]);
  });

  test('a Stripe event that failed is listed, and a retry applies it', async () => {
    const stripe = stripeOf(app);
    const org = await app.createOrganization();
    const customer = await subscribe(app, org, { planKey: 'pro' });
    await stripe.holdWebhooks();
    await stripe.sdk.subscriptions.cancel(
      (await stripe.sdk.subscriptions.list({ customer })).data[0].id,
    );
    const event = (await stripe.takeWebhooks()).find(
      ({ type }) => type === 'customer.subscription.deleted',
    );
    stripe.fail({ how: 401 });
    expect(await stripe.deliver(event)).toBe(502);
    stripe.heal();
    expect((await health()).stripe_events).toMatchObject([
      { id: event.id, type: event.type, organization_id: org.id, failures: 1 },
    ]);

    await app.service.post(`${organizationPath(org)}/stripe-events/${event.id}/retry`);
    expect((await app.service.get(organizationPath(org))).body.plan).toBe('free');
    expect((await health()).failed_stripe_events).toBe(0);
  });
});
