import { expect, test } from 'vitest';
import { voidEvents } from '@/lib/services/metering/voids/void-events';
import { ownApp, subscriber, recordEvents } from '@/tests/services/billing/support';
import { auditOf, editItem, editLimit } from '@/tests/support/admin';
import { useApp } from '@/tests/support/app';
import { expectSoundBooks } from '@/tests/support/books';
import { outcome } from '@/tests/support/http';
import { sql } from '@/tests/support/postgres';

const shared = useApp();
const B = '/api/v1/billing';
const M = 1_000_000;
const reason = 'Sent in error';

const voidOne = (app, org, id, fields?) =>
  app.service.post(`${B}/events/${id}/void`, { organization_id: org.id, reason, ...fields });
const voidAll = (app, body) => app.service.post(`${B}/voids`, { reason, ...body });

test('a void prices the period again, keeps the id used, and changes nothing the second time', async () => {
  const org = await shared.createOrganization({ plan: 'pro' });
  await org.track('fcu', 15 * M, { id: 'first', timestamp: '2026-04-10T11:00:00Z' });
  await org.track('fcu', 10 * M);
  const voided = { events: 1, units: 15 * M, credited: '10' };
  expect((await voidOne(shared, org, 'first', { dry_run: true })).body).toEqual(voided);
  expect((await org.meter('fcu')).charge_usd).toBe(10);

  const own = await org.account_admin.post(`${B}/events/first/void`, {
    organization_id: org.id,
    reason,
  });
  expect(outcome(own)).toBe('403 FORBIDDEN');
  expect((await voidOne(shared, org, 'first')).body).toEqual(voided);
  expect((await voidOne(shared, org, 'first')).body).toEqual({
    events: 0,
    units: 0,
    credited: '0',
  });
  expect(outcome(await voidOne(shared, org, 'never'))).toBe('404 NOT_FOUND');
  const again = await org.track('fcu', 15 * M, { id: 'first', timestamp: '2026-04-10T11:00:00Z' });
  expect(again.body).toMatchObject({ status: 'duplicate', voided: true });
  expect(await org.meter('fcu')).toMatchObject({
    used: 10 * M,
    billed_units: 0,
    remaining: 10 * M,
    charge_usd: 0,
  });
  expect(await auditOf(shared, `organization_id=${org.id}&topic=usage`)).toMatchObject([
    { action: 'usage.voided', target: 'first' },
  ]);
  for (const table of ['ledger_entries', 'usage_voids']) {
    await expect(sql(shared.ctx.databaseUrl, `DELETE FROM ${table}`)).rejects.toThrow(
      'append-only',
    );
  }
  await expectSoundBooks(shared);
});

test('a void takes from what was waived before it takes from the bill', async () => {
  const org = await shared.createOrganization({ plan: 'payg' });
  await org.billing.post(`${B}/budget`, { monthly_cap_usd: 10, hard_cap: true });
  await org.track('fcu', M, { id: 'small' });
  await org.track('fcu', 7 * M, { id: 'large', enforce: false });
  // $14 is left, and the cap is $10.
  expect((await voidOne(shared, org, 'small')).body.credited).toBe('0');
  expect((await voidOne(shared, org, 'large')).body.credited).toBe('10');
  await expectSoundBooks(shared);
});

test('a void that would take a gauge below zero is refused whole', async () => {
  const org = await shared.createOrganization({ plan: 'pro' });
  await org.track('projects', 5, { id: 'up' });
  await org.track('projects', -3);
  expect((await voidOne(shared, org, 'up')).body.error.message).toContain(
    'projects would stand at -3',
  );
  expect(
    (await voidAll(shared, { organization_id: org.id, filter: { meter: 'projects' } })).body,
  ).toMatchObject({ events: 2, units: 2 });
  expect((await org.meter('projects')).used).toBe(0);
  await expectSoundBooks(shared);
});

test('a filter must say something that makes sense', async () => {
  const times = { from: '2026-04-02T00:00:00Z', to: '2026-04-01T00:00:00Z' };
  for (const filter of [{}, { meter: 'nothing' }, times, { metre: 'fcu' }]) {
    expect(outcome(await voidAll(shared, { filter }))).toBe('400 VALIDATION_FAILED');
  }
});

test('each price and each day of a daily meter is priced again by itself, across organizations', async () => {
  const { app } = await ownApp();
  await editItem(app, 'meters/messages', { rate_usd: 0.01 });
  await editLimit(app, 'pro', 'messages', { limit: 100, policy: 'bill' });
  const [org, other] = [
    await app.createOrganization({ plan: 'pro' }),
    await app.createOrganization({ plan: 'pro' }),
  ];
  for (const each of [org, other]) await each.track('fcu', 8 * M, { operation: 'add-plain' });
  await org.track('messages', 60, { id: 'monday' });
  await org.track('messages', 60);
  await app.setClock('2026-04-02T00:00:00Z');
  await org.track('messages', 130);
  await org.track('fcu', 15 * M);
  await editItem(app, 'meters/fcu', { rate_usd: 0.000003 });
  await org.track('fcu', 10 * M);
  expect((await org.meter('fcu')).charge_usd).toBe(36);

  // Without the 8M, 3M at $2 and 5M at $3 fit the allowance.
  const filter = { meter: 'fcu', operation: 'add-plain', to: '2026-04-02T00:00:00Z' };
  const voided = { events: 2, units: 16 * M, credited: '21' };
  expect((await voidAll(app, { filter, dry_run: true })).body).toEqual(voided);
  expect((await voidAll(app, { filter })).body).toEqual(voided);
  expect((await voidOne(app, org, 'monday')).body.credited).toBe('0.2');
  expect((await org.meter('messages')).charge_usd).toBe(0.3);
  await expectSoundBooks(app);
});

test('in a finalized period the difference is credit on the next statements', async () => {
  const { app, stripe } = await ownApp();
  const published = await recordEvents(app);
  const org = await subscriber(app, 'payg');
  await org.track('fcu', 5 * M, { id: 'wrong' });
  await org.track('fcu', M);
  await stripe.advanceTo('2026-05-10T00:00:00Z');
  expect((await voidOne(app, org, 'wrong')).body.credited).toBe('10');
  await expectSoundBooks(app);
  await org.track('fcu', 2 * M);
  await stripe.advanceTo('2026-06-10T00:00:00Z');
  await org.track('fcu', 10 * M);
  await stripe.advanceTo('2026-07-02T00:00:00Z');
  expect(await org.statements()).toMatchObject([
    { total_cents: 1200, status: 'invoiced' },
    {
      total_cents: -600,
      status: 'carried',
      lines: [{ amount_cents: 400 }, { kind: 'correction', amount_cents: -1000 }],
    },
    { total_cents: 1400, status: 'invoiced', carried_in_cents: -600 },
  ]);
  expect(await org.charges()).toEqual([1200, 1400]);
  expect(await published(org, 'usage_voided')).toEqual([
    { events: 1, units: 5 * M, credited: '10', reason },
  ]);
  await expectSoundBooks(app);
});

test('a large void that is cut short is finished by sending it again', async () => {
  const org = await shared.createOrganization({ plan: 'payg' });
  for (let batch = 0; batch < 5; batch++) {
    const events = Array.from({ length: 1000 }, (_, n) => ({
      id: `${batch}-${n}`,
      meter: n % 5 ? 'fcu' : 'llm_tokens',
      quantity: 1000,
    }));
    await shared.service.post(`${B}/events/batch`, { organization_id: org.id, events });
  }
  const onProgress = () => {
    throw new Error('Cut short');
  };
  const request = { organizationId: org.id, filter: { meterKey: 'fcu' }, reason, onProgress };
  await expect(voidEvents(shared.ctx, { type: 'cli' }, request)).rejects.toThrow('Cut short');
  await expectSoundBooks(shared);
  const left = (await org.meter('fcu')).used;
  expect(left).toBeGreaterThan(0);
  expect(left).toBeLessThan(4 * M);

  const { body } = await voidAll(shared, { organization_id: org.id, filter: { meter: 'fcu' } });
  expect(body).toMatchObject({ events: left / 1000, units: left });
  expect(await org.meter('fcu')).toMatchObject({ used: 0, charge_usd: 0 });
  expect(await org.meter('llm_tokens')).toMatchObject({ used: M, charge_usd: 10 });
  await expectSoundBooks(shared);
});
