import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { verify } from '@/lib/services/operations/verify/verify';
import release from '@/tests/fixtures/release-1.json';
import { appForTest } from '@/tests/support/app';
import { createDatabase } from '@/tests/support/databases';
import { outcome } from '@/tests/support/http';
import { PROJECT_ROOT, sql } from '@/tests/support/postgres';
import { stripeOf } from '@/tests/support/stripe';

// The dump is of 12 April 2026. Its organization has been on Pro since 10 February, used 20.15M FCU
// in February, 25M in March and 2.6M tokens in April, and has asked to move down to Starter.
test("the first release's database opens whole, and goes on billing", async () => {
  const DATABASE_URL = await createDatabase('template0');
  await sql(
    DATABASE_URL,
    fs.readFileSync(path.join(PROJECT_ROOT, 'tests/fixtures/release-1.sql'), 'utf8'),
  );
  const app = await appForTest({ env: { DATABASE_URL } });
  const api = app.as(release.keys.account_admin);
  const read = async (route) => (await api.get(`/api/v1/billing/${route}`)).body;
  const invoices = async () =>
    (await read('invoices')).invoices.map(
      (each) => `${each.period} ${each.amount_usd_cents} ${each.status}`,
    );

  const meters = Object.fromEntries(
    (await read('meters')).meters.map((meter) => [meter.key, meter]),
  );
  expect(meters).toMatchObject({
    llm_tokens: { used: 2_600_000, held: 50_000, charge_usd: 1 },
    api_requests: { used: 1 },
    projects: { used: 4, limit: 40 },
  });
  expect(await read('budget')).toMatchObject({
    monthly_cap_usd: 17.99,
    hard_cap: true,
    current_spend_usd: 1,
  });
  expect(await read('subscription')).toMatchObject({
    plan: 'pro',
    current_period_end: '2026-05-10T12:00:00Z',
  });
  // March's $10.00 carries February's $0.30.
  const issued = [
    '2026-04 4900 paid',
    '2026-03 1030 paid',
    '2026-03 4900 paid',
    '2026-02 4900 paid',
  ];
  expect(await invoices()).toEqual(issued);
  const history = await app.ctx.db.usageCounter.findMany({
    where: { meterKey: 'fcu' },
    orderBy: { bucket: 'asc' },
  });
  expect(history.map(({ bucket, units }) => `${bucket} ${units}`)).toEqual([
    '2025-11 1234',
    '2026-02 20150000',
    '2026-03 25000000',
  ]);

  for (const key of Object.values(release.keys))
    expect(outcome(await app.as(key).get('/api/v1/billing/meters'))).toBe('200');
  expect(outcome(await app.as(release.revoked_key).get('/api/v1/billing/meters'))).toBe(
    '401 UNAUTHENTICATED',
  );
  const endpoint = await app.ctx.db.webhookEndpoint.findFirst();
  expect(app.ctx.vault.open(endpoint.secret)).toBe(release.webhook_secret);
  const repeat = await api.post('/api/v1/billing/events', {
    id: 'february',
    meter: 'fcu',
    quantity: 20_150_000,
  });
  expect(repeat.body.status).toBe('duplicate');

  await api.post('/api/v1/billing/holds/open-hold/settle', { quantity: 50_000 });
  await stripeOf(app).advanceTo('2026-05-11T00:00:00Z');
  expect(await invoices()).toEqual(['2026-05 900 paid', '2026-04 150 paid', ...issued]);
  for await (const { differences } of verify(app.ctx)) expect(differences).toEqual([]);
});
