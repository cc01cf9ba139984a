import { once } from 'node:events';
import http from 'node:http';
import { finished } from 'node:stream/promises';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { exportEvents } from '@/lib/services/insights/export-events';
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
  const content = ({ organizationId, apiKeyId, timestamped, sequence, ...event }) => event;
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
    const pieces = await exportEvents(app.ctx, org.id, '2026-04');
    await pieces.next();
    await pieces.next();
  }
  const rows = parse((await org.viewer.get(EXPORT)).body, { columns: true });
  expect([rows.length, new Set(rows.map(({ id }) => id)).size]).toEqual([4001, 4001]);
});

it('breaks the download, and spoils the file, when the database fails part of the way', async () => {
  const own = await appForTest({ worker: false, env: { LOG_LEVEL: 'silent' } });
  const org = await filled(own, 2001);
  const pieces = await exportEvents(own.ctx, org.id, '2026-04');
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
