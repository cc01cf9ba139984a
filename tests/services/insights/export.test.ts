import { once } from 'node:events';
import http from 'node:http';
import { finished } from 'node:stream/promises';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { calendarPeriod } from '@/lib/domain/periods/period';
import { exportEvents } from '@/lib/services/insights/export-events';
import { listRecentEvents } from '@/lib/services/insights/portal/list-recent-events';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { counts, ledger, lines, upload } from '@/tests/services/metering/imports/support';

const EXPORT = '/api/v1/billing/export';
const app = useApp({ worker: false, env: { DATABASE_POOL_SIZE: '3' } });

const LABELS = ['=1+1', '@x', 'a,"b"\nc', '+1', '-1', '\t=1', ' =1 ', "'=1", 'a;=1+1', 'é語\r'];

async function labelled(org) {
  for (const [index, label] of LABELS.entries()) {
    const timestamp = `2026-04-02T00:00:0${index}.123Z`;
    await org.track('api_requests', 1000 + index, { id: label, operation: label, timestamp });
  }
  await org.track('projects', 2, { timestamp: '2026-04-03T00:00:00Z' });
  await org.track('projects', -1, { timestamp: '2026-04-04T00:00:00Z' });
}

/** All at one instant, so that only their sequence can tell where a page ends. */
async function filled(server, events) {
  const org = await server.createOrganization({ plan: 'pro' });
  const file = lines('timestamp', ...Array(events).fill('2026-04-02'));
  await upload(server.service, file, { organization_id: org.id, meter: 'fcu' });
  return org;
}

it('csv injection: labels are inert text, columns stay aligned, numbers stay numeric', async () => {
  const org = await app.createOrganization({ plan: 'pro' });
  await labelled(org);
  const { body, headers } = await org.viewer.get(`${EXPORT}?month=2026-04`);
  expect(headers.get('content-disposition')).toBe('attachment; filename="usage-2026-04.csv"');

  const rows = parse(body, { columns: true });
  const inert = ["'=1+1", "'@x", 'a,"b"\nc', "'+1", "'-1", "'\t'=1", "' =1 '", "''=1", "a;'=1+1"];
  expect(rows.slice(0, 9).map(({ id }) => id)).toEqual(inert);
  expect(rows.slice(0, 9).map(({ operation }) => operation)).toEqual(inert);
  expect(rows.map(({ quantity }) => quantity).slice(-3)).toEqual(['1009', '2', '-1']);
});

it('imports again as the same events, here and in another installation', async () => {
  const org = await app.createOrganization({ plan: 'pro' });
  await labelled(org);
  await org.track('fcu', 3, { operation: 'matmul', success: false, duration_ms: 1500 });
  await org.test.post('/api/v1/billing/events', { id: 't', meter: 'messages' });
  await org.track('llm_tokens', 2_500_001);
  const { body: file } = await org.member.get(EXPORT);
  expect(parse(file, { columns: true })).toContainEqual(
    expect.objectContaining({ billed_units: '1', charge_usd: '0.00001' }),
  );
  expect(counts(await upload(app.service, file))).toEqual([0, 15, 0]);

  const elsewhere = await appForTest({ worker: false });
  const copy = await elsewhere.createOrganization({ plan: 'pro' });
  const options = { organization_id: copy.id, ignore_columns: 'organization_id' };
  expect(counts(await upload(elsewhere.service, file, options))).toEqual([15, 0, 0]);
  const content = ({ organizationId, apiKeyId, importId, timestamped, sequence, ...event }) =>
    event;
  expect((await ledger(elsewhere, copy)).map(content)).toEqual(
    (await ledger(app, org)).map(content),
  );
});

it("holds exactly the organization's own events of the month", async () => {
  const [org, other] = [await app.createOrganization(), await app.createOrganization()];
  const edges = ['01-31T23:59:59.999', '02-01T00:00:00.000', '02-28T23:59:59.999', '03-01T00:00'];
  const file = lines('timestamp', ...edges.map((edge) => `2026-${edge}Z`));
  for (const { id } of [org, other]) {
    await upload(app.service, file, { organization_id: id, meter: 'fcu', history: true });
  }
  const read = async (query) => parse((await org.viewer.get(EXPORT + query)).body);
  expect((await read('?month=2026-02')).map((row) => row[1])).toEqual([
    'timestamp',
    '2026-02-01T00:00:00.000Z',
    '2026-02-28T23:59:59.999Z',
  ]);
  expect(await read('?month=2025-01')).toHaveLength(1);
  expect(outcome(await org.viewer.get(`${EXPORT}?month=2026-13`))).toBe('400 VALIDATION_FAILED');
  expect((await org.viewer.get(`${EXPORT}?organization_id=${other.id}`)).status).toBe(404);
});

it('has each event once across pages, and holds no connection while a reader waits', async () => {
  const org = await filled(app, 4001);
  // More readers than the pool has connections, each stopped after its first page.
  for (let reader = 0; reader < 5; reader++) {
    const pieces = await exportEvents(app.ctx, org.id, calendarPeriod('2026-04'));
    await pieces.next();
    await pieces.next();
  }
  const rows = parse((await org.viewer.get(EXPORT)).body, { columns: true });
  expect([rows.length, new Set(rows.map(({ id }) => id)).size]).toEqual([4001, 4001]);
});

it('breaks the download, and spoils the file, when the database fails part of the way', async () => {
  const own = await appForTest({ worker: false, env: { LOG_LEVEL: 'silent' } });
  const org = await filled(own, 2001);
  const pieces = await exportEvents(own.ctx, org.id, calendarPeriod('2026-04'));
  let file = (await pieces.next()).value + (await pieces.next()).value;
  await own.ctx.db.$executeRaw`ALTER TABLE usage_events RENAME COLUMN units TO gone`;
  file += (await pieces.next()).value;
  await expect(pieces.next()).rejects.toThrow();

  const headers = { authorization: `Bearer ${org.viewer.token}` };
  const [response] = await once(http.get(own.url + EXPORT, { headers }), 'response');
  let received = '';
  await expect(finished(response.on('data', (data) => (received += data)))).rejects.toThrow();
  expect(received).toContain('\r\nINCOMPLETE: ');

  expect(file).toMatch(/\r\nINCOMPLETE: .*\r\n$/);
  expect(counts(await upload(own.service, file))).toMatch(/^Line 2002/);
});

it("leaves voided events out, and what is left adds up to the period's charge", async () => {
  const org = await app.createOrganization({ plan: 'pro' });
  const voidEvent = (id) =>
    app.service.post(`/api/v1/billing/events/${id}/void`, {
      organization_id: org.id,
      reason: 'Sent in error',
    });
  const read = async () =>
    parse((await org.viewer.get(EXPORT)).body, { columns: true }).map(
      ({ id, billed_units, charge_usd }) => `${id} ${billed_units} ${charge_usd}`,
    );
  // Pro includes 20M, and bills $2 a million. The cap has $4 of the last event's $8 waived.
  await org.billing.post('/api/v1/billing/budget', { monthly_cap_usd: 14, hard_cap: true });
  for (const [id, millions] of Object.entries({ a: 1, b: 14, c: 7, d: 3, e: 4 })) {
    await org.track('fcu', millions * 1e6, { id, enforce: false });
  }
  expect(await read()).toEqual(['a 0 0', 'b 0 0', 'c 2000000 4', 'd 3000000 6', 'e 4000000 4']);

  await voidEvent('a');
  expect(await read()).toEqual(['b 0 0', 'c 1000000 2', 'd 3000000 6', 'e 4000000 6']);
  await voidEvent('d');
  expect(await read()).toEqual(['b 0 0', 'c 1000000 2', 'e 4000000 8']);
  expect(await org.meter('fcu')).toMatchObject({ billed_units: 5e6, charge_usd: 10 });
  const recent = await listRecentEvents(app.ctx, org.id);
  expect(recent.filter(({ voided }) => voided).map(({ id }) => id)).toEqual(['d', 'a']);
});

it("names keys as the key list and the report do, whose rows add up to the bill's line", async () => {
  const org = await app.createOrganization({ plan: 'payg' });
  // A token costs $0.00001, so these are 0.6, 0.7 and 0.8 of a cent.
  await org.ingest.post('/api/v1/billing/events', {
    id: 'a',
    meter: 'llm_tokens',
    operation: 'chat',
    quantity: 600,
  });
  await org.track('llm_tokens', 700, {
    operation: 'pdf_processing',
    timestamp: '2026-04-02T00:00:00Z',
  });
  await org.track('llm_tokens', 800, { timestamp: '2026-04-03T00:00:00Z' });
  const { body: report } = await org.viewer.get('/api/v1/billing/reports/2026-04?meter=llm_tokens');
  const totals = [report.operations, report.api_keys, report.days].map((rows) =>
    rows.reduce((sum, { amount_cents }) => sum + amount_cents, 0),
  );
  expect([report.amount_cents, ...totals]).toEqual([2, 2, 2, 2]);

  const { keys } = (await org.account_admin.get('/api/v1/billing/keys')).body;
  const { id } = keys.find(({ role, mode }) => role === 'ingest' && mode === 'live');
  expect(report.api_keys).toContainEqual(expect.objectContaining({ id, units: 600 }));
  expect(parse((await org.viewer.get(EXPORT)).body, { columns: true }).at(-1).api_key_id).toBe(id);
});
