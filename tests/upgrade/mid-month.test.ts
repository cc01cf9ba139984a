import { describe, expect, it } from 'vitest';
import { verify } from '@/lib/services/operations/verify/verify';
import { appForTest } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { sql } from '@/tests/support/postgres';
import { stripeOf } from '@/tests/support/stripe';
import { changedAnswers, events, historyFile, organizations, restoreRelease } from './release';

const B = '/api/v1/billing';
const { busy, pending, carried } = organizations;

async function upgrade({ worker }) {
  const app = await appForTest({ worker, env: { DATABASE_URL: await restoreRelease() } });
  const read = async (org, route) => (await app.as(org.session).get(`${B}/${route}`)).body;
  const usageInvoices = async (org) =>
    (await read(org, 'invoices')).invoices
      .filter(({ kind }) => kind === 'usage')
      .map(({ period, amount_usd_cents, status }) => `${period} ${amount_usd_cents} ${status}`);
  return { app, read, usageInvoices };
}

async function differencesInBooks(app) {
  const found = [];
  for await (const { differences } of verify(app.ctx)) found.push(...differences);
  return found;
}

describe('a database of the first release, upgraded in mid-month', () => {
  it('answers as it did, and takes what it was sent as duplicates', async () => {
    const { app } = await upgrade({ worker: false });
    expect(await changedAnswers(app)).toEqual([]);
    expect(await differencesInBooks(app)).toEqual([
      expect.stringContaining('2026-03: is still waiting for its invoice'),
    ]);

    for (const { organization, by, ...event } of events) {
      const org = organizations[organization];
      const send = (body) =>
        by === 'service'
          ? app.service.post(`${B}/events`, { ...body, organization_id: org.id })
          : app.as(org[by]).post(`${B}/events`, body);
      expect([event.id, (await send(event)).body.status]).toEqual([event.id, 'duplicate']);
      const changed = await send({ ...event, quantity: event.quantity + 1 });
      expect(outcome(changed)).toBe('409 IDEMPOTENCY_CONFLICT');
    }
    const address = `${B}/imports?history=true&meter=fcu&organization_id=${busy.id}`;
    const upload = async (file) =>
      (await app.service.post(address, file, { 'content-type': 'text/csv' })).body;
    expect(await upload(historyFile)).toMatchObject({ accepted: 0, duplicate: 3, refused: 0 });
    expect((await upload(`${historyFile}2025-11-05,7`)).error.message).toContain(
      'for the same time, up to 2025-11-04',
    );
    expect(await upload('timestamp,quantity\n2025-11-05,7')).toMatchObject({ accepted: 1 });
  });

  it('finishes what was under way, and bills April once', async () => {
    const { app, read, usageInvoices } = await upgrade({ worker: true });
    const stripe = stripeOf(app);
    // The jobs were queued by the real clock, which may lie after today's.
    await app.moveClock('2026-04-15T12:01:00Z');
    expect(await sql(app.ctx.databaseUrl, 'SELECT last_error FROM graphile_worker.jobs')).toEqual(
      [],
    );
    const { messages } = (await app.service.get('/api/sandbox/mail')).body;
    const alerts = messages.filter(({ text }) => text.includes('2,060,000 of 2,500,000 tokens'));
    expect(alerts).toMatchObject([{ to: 'billing@example.com' }]);

    const added = (await stripe.takeWrites()).filter(({ path }) => path === '/v1/invoiceitems');
    expect(added.map(({ params }) => Number(params.amount))).toEqual([300]);
    expect(await usageInvoices(pending)).toEqual(['2026-03 500 paid']);
    const invoice = await stripe.sdk.v1.invoices.retrieve(added[0].params.invoice);
    expect(invoice.lines.data.map(({ amount }) => amount).sort()).toEqual([200, 300]);

    const settle = (client, id, body) => client.post(`${B}/holds/${id}/settle`, body);
    const byKey = await settle(app.as(busy.ingest), 'key-hold', { quantity: 40_000 });
    expect(byKey.body).toMatchObject({ status: 'accepted', used: 2_100_000 });
    const settled = await settle(app.as(busy.ingest), 'settled-hold', { quantity: 9000 });
    expect(settled.body).toMatchObject({ status: 'duplicate', used: 2_100_000 });
    await settle(app.service, 'service-hold', { organization_id: pending.id, quantity: 200_000 });

    await stripe.advanceTo('2026-05-11T00:00:00Z');
    expect(await usageInvoices(busy)).toEqual(['2026-04 600 paid', '2026-03 530 paid']);
    // 200,000 FCU at $3 a million; and $0.50 with March's $0.30.
    expect(await usageInvoices(pending)).toEqual(['2026-04 60 paid', '2026-03 500 paid']);
    expect(await usageInvoices(carried)).toEqual(['2026-04 80 paid']);
    expect(await read(busy, 'subscription')).toMatchObject({ plan: 'starter', price_cents: 900 });
    expect(await differencesInBooks(app)).toEqual([]);
  });
});
