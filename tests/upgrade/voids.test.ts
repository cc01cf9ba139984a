import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { appForTest } from '@/tests/support/app';
import { expectSoundBooks } from '@/tests/support/books';
import { stripeOf } from '@/tests/support/stripe';
import { organizations, restoreRelease } from './release';

const B = '/api/v1/billing';
const { busy, carried } = organizations;

// In April `busy` sent 1.5M FCU on Starter at $2 a million ($1), 0.5M more at $3 ($1.50), and 19M
// on Pro ($3). Starter includes 1M, and Pro 20M.
test('events of the first release can be voided, under the terms of their time', async () => {
  const app = await appForTest({ env: { DATABASE_URL: await restoreRelease() } });
  await app.moveClock('2026-04-15T12:01:00Z');
  const credit = async (org, id, dry_run = false) => {
    const request = { organization_id: org.id, reason: 'Sent in error', dry_run };
    const { body } = await app.service.post(`${B}/events/${id}/void`, request);
    return body.credited ?? body.error.message;
  };
  const read = async (org, route) => (await app.as(org.session).get(`${B}/${route}`)).body;

  // Without the first, the second fits in Starter and the third in Pro.
  expect(await credit(busy, 'starter-old-price', true)).toBe('5.5');
  // Its own $1.50; and the month would have ended 0.5M past Pro's allowance, not 1M.
  expect(await credit(busy, 'starter-new-price', true)).toBe('3');
  expect(await credit(busy, 'pro-new-price', true)).toBe('3');
  expect(await credit(carried, 'april-old-price', true)).toBe('0.2');
  expect(await credit(carried, 'april-new-price')).toBe('0.3');
  // These were included, and nothing billed came after them.
  for (const id of ['tokens-alert', 'messages-14', 'projects-down']) {
    expect([id, await credit(busy, id)]).toEqual([id, '0']);
  }
  await expectSoundBooks(app);

  // 1M of Pro's allowance is left, so this costs $3; and nothing, once the 19M are gone.
  const later = { id: 'later', meter: 'fcu', quantity: 2_000_000 };
  expect((await app.as(busy.ingest).post(`${B}/events`, later)).body.charge).toBe('3');
  expect(await credit(busy, 'pro-new-price')).toBe('6');
  expect(await credit(busy, 'starter-new-price')).toBe('1.5');
  // March is invoiced. Its 100,000 tokens past the allowance come back as credit.
  expect(await credit(busy, 'march-late')).toBe('1');
  const meters = Object.fromEntries((await read(busy, 'meters')).meters.map((m) => [m.key, m]));
  expect(meters).toMatchObject({
    fcu: { used: 3_500_000, charge_usd: 1 },
    llm_tokens: { used: 560_000, charge_usd: 0.5 },
    messages: { used: 25 },
    projects: { used: 6 },
  });
  const rows = parse(await read(busy, 'export'), { columns: true }).filter(
    ({ meter }) => meter === 'fcu',
  );
  const total = (column) => rows.reduce((sum, row) => sum + Number(row[column]), 0);
  expect([total('units'), total('charge_usd')]).toEqual([3_500_000, 1]);
  await expectSoundBooks(app);

  await stripeOf(app).advanceTo('2026-05-03T00:00:00Z');
  // $1.50 less March's $1; and $0.20 with the $0.30 that March carried.
  for (const org of [busy, carried]) {
    const [april] = (await read(org, 'statements')).statements;
    expect(april).toMatchObject({ month: '2026-04', total_cents: 50, status: 'invoiced' });
  }
  await expectSoundBooks(app);
});
