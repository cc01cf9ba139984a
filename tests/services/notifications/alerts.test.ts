import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { listMail } from '@/lib/services/notifications/mail/outbox';
import { everyDay, recordUsage } from '@/tests/support/synthetic-usage';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { changeStanding } from '@/tests/support/standing';
import { advance, organizationWithMail } from './support';

const API = '/api/v1/billing';
// On pay as you go a token costs $0.00001.
const DOLLAR = 100_000;

const setCap = (org, monthly_cap_usd, more?) =>
  org.billing.post(`${API}/budget`, { monthly_cap_usd, ...more });
const current = async (client) => (await client.get(`${API}/alerts`)).body.alerts;

async function raised(org, month = '2026-04') {
  const { body } = await org.billing.get(`${API}/alerts?month=${month}`);
  return body.alerts.map(({ kind, threshold_pct }) => `${kind} ${threshold_pct}`).sort();
}

async function subjects(app, org) {
  await app.waitUntilIdle();
  const mail = await listMail(app.ctx, { organizationId: org.id, pageSize: 100 });
  return mail.map(({ subject }) => subject.replace(' (Synthetic Co)', '')).sort();
}

test('repeated alerts: one 80% alert however many events follow, and one more next month', async () => {
  const app = await appForTest();
  const org = await organizationWithMail(app, { plan: 'payg' });
  await setCap(org, 100);
  await org.track('llm_tokens', 80 * DOLLAR);
  await Promise.all(Array.from({ length: 100 }, () => org.track('llm_tokens', DOLLAR / 100)));
  const subject = 'Spend has reached 80% of the $100.00 budget';
  expect(await raised(org)).toEqual(['budget 50', 'budget 80']);
  expect(await subjects(app, org)).toEqual([subject]);

  await app.setClock('2026-05-01T00:00:00Z');
  expect(await current(org.billing)).toEqual([]);
  await org.track('llm_tokens', 80 * DOLLAR);
  expect(await raised(org, '2026-05')).toEqual(['budget 50', 'budget 80']);
  expect(await subjects(app, org)).toEqual([subject, subject]);
});

describe('threshold alerts', () => {
  const app = useApp();

  test('a quota alerts at 75, 90 and 100%, and only the highest is current', async () => {
    const org = await organizationWithMail(app);
    await org.track('transactions', 74);
    expect(await current(org.viewer)).toEqual([]);
    for (const quantity of [1, 15, 3]) await org.track('transactions', quantity);
    expect(await current(org.viewer)).toMatchObject([
      { meter: 'transactions', threshold_pct: 90, used: 93, severity: 'warning' },
    ]);
    await org.track('transactions', 7);
    expect(await current(org.viewer)).toMatchObject([{ threshold_pct: 100, severity: 'critical' }]);
    expect(await subjects(app, org)).toEqual([
      'Transactions: 75% of the monthly allowance is used',
      'Transactions: 90% of the monthly allowance is used',
      'Transactions: the monthly allowance is used up',
    ]);
  });

  test('a batch that crosses every threshold records each, and mails the highest', async () => {
    const org = await organizationWithMail(app);
    const events = Array.from({ length: 100 }, () => ({ id: randomUUID(), meter: 'transactions' }));
    await org.ingest.post(`${API}/events/batch`, { events });
    expect(await raised(org)).toEqual(['quota 100', 'quota 75', 'quota 90']);
    expect(await subjects(app, org)).toEqual(['Transactions: the monthly allowance is used up']);
  });

  test('a refusal at the cap counts as 100%, once, and raising the cap arms it again', async () => {
    const org = await organizationWithMail(app, { plan: 'payg' });
    await setCap(org, 10, { hard_cap: true });
    const refuse = async () =>
      expect(outcome(await org.track('llm_tokens', 50 * DOLLAR))).toBe('402 BUDGET_HARD_CAP_HIT');
    await org.track('llm_tokens', 9.9 * DOLLAR);
    await refuse();
    await refuse();
    expect(await current(org.billing)).toMatchObject([
      { kind: 'budget', threshold_pct: 100, limit: 10, severity: 'critical' },
    ]);
    expect(await current(org.viewer)).toEqual([]);

    await setCap(org, 20, { hard_cap: true });
    expect(await current(org.billing)).toEqual([]);
    await org.track('llm_tokens', 9.9 * DOLLAR);
    await refuse();
    expect(await subjects(app, org)).toEqual([
      'Spend has reached 80% of the $10.00 cap',
      'Spend has reached 80% of the $20.00 cap',
      'Spend has reached the $10.00 cap',
      'Spend has reached the $20.00 cap',
    ]);
  });

  test('an upgrade clears a quota alert and arms it for the larger allowance', async () => {
    const org = await app.createOrganization();
    await org.track('fcu', 7500);
    await changeStanding(app, org, 'starter');
    expect(await current(org.viewer)).toEqual([]);
    await org.track('fcu', 742_500);
    expect(await current(org.viewer)).toMatchObject([{ threshold_pct: 75, limit: 1_000_000 }]);
  });

  test('after a downgrade, the alert speaks of the smaller allowance', async () => {
    const org = await app.createOrganization({ plan: 'starter' });
    await org.track('fcu', 750_000);
    await changeStanding(app, org, null);
    // Free starts with 21 days' share of its 10,000.
    expect(await current(org.viewer)).toMatchObject([
      {
        limit: 757_000,
        severity: 'warning',
        message: expect.stringContaining('started with 7,000 FCU'),
      },
    ]);
    await org.track('fcu', 7000);
    expect(await current(org.viewer)).toMatchObject([{ threshold_pct: 100, severity: 'critical' }]);
  });

  test("a gauge's alert follows it back down", async () => {
    const org = await app.createOrganization();
    await org.track('storage_mb', 100);
    await org.track('storage_mb', -20);
    expect(await current(org.viewer)).toMatchObject([{ threshold_pct: 75, used: 80 }]);
  });

  test('unlimited marker: an unlimited meter raises no alert', async () => {
    const org = await app.createOrganization({ plan: 'pro' });
    expect(outcome(await org.track('transactions', 500))).toBe('200');
    expect(await raised(org)).toEqual([]);
  });
});

describe('early warnings', () => {
  const app = useApp({ now: '2026-04-11T00:00:00Z' });

  test('come once when the forecast passes the allowance, with the day, even from two sweeps at once', async () => {
    const org = await organizationWithMail(app, { plan: 'pro' });
    await recordUsage(app, org, 'llm_tokens', everyDay('2026-03-20', '2026-04-10', 100_000));
    await Promise.all([advance(app, 0), advance(app, 0)]);
    await advance(app, 0);
    expect(await raised(org)).toEqual(['quota_forecast 100']);
    expect((await current(org.viewer))[0].message).toContain('runs out around Apr 26, 2026');
    const mail = await listMail(app.ctx, { organizationId: org.id, pageSize: 10 });
    expect(mail).toMatchObject([{ text: expect.stringContaining('runs out around Apr 26, 2026') }]);
  });

  test('come for the cap, and again for a raised cap that is still too low', async () => {
    const org = await app.createOrganization({ plan: 'payg' });
    await recordUsage(app, org, 'llm_tokens', everyDay('2026-03-20', '2026-04-10', DOLLAR));
    for (const [cap, warnings] of [
      [25, 1],
      [28, 2],
      [40, 2],
    ]) {
      await setCap(org, cap, { hard_cap: true });
      await advance(app, 0);
      expect(await raised(org)).toEqual(Array(warnings).fill('budget_forecast 100'));
    }
    expect(await current(org.billing)).toEqual([]);
  });

  test('do not come for usage that is on track, or for a one-off spike', async () => {
    const org = await app.createOrganization({ plan: 'pro' });
    await recordUsage(app, org, 'llm_tokens', [
      ...everyDay('2026-03-20', '2026-04-10', 30_000),
      ['2026-04-10', 1_000_000],
    ]);
    await advance(app, 0);
    expect(await raised(org)).toEqual([]);
  });

  test("do not come from an organization's first hours", async () => {
    await app.moveClock('2026-05-01T06:00:00Z');
    const org = await app.createOrganization({ plan: 'pro' });
    await org.track('llm_tokens', 500_000);
    await advance(app, 0);
    expect(await raised(org, '2026-05')).toEqual([]);
  });
});
