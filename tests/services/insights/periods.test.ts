import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import { explainPeriod } from '@/lib/domain/periods/explain-period';
import { verdictOf } from '@/lib/domain/portal/verdict';
import { getForecast } from '@/lib/services/insights/forecast/get-forecast';
import { listMail } from '@/lib/services/notifications/mail/outbox';
import { API, newCustomer, ownApp, subscriber } from '@/tests/services/billing/support';
import { editItem } from '@/tests/support/admin';
import { useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { stripeOf } from '@/tests/support/stripe';
import { everyDay, recordUsage } from '@/tests/support/synthetic-usage';

const M = 1_000_000;

describe('a subscription period that began at 18:00 on 28 April, on 8 May', () => {
  const app = useApp({ now: '2026-04-28T18:00:00Z' });
  const period = {
    id: '2026-04-28T180000Z',
    start: '2026-04-28T18:00:00Z',
    end: '2026-05-28T18:00:00Z',
  };
  const read = async (path) =>
    (await org.billing.get(path.startsWith('/api') ? path : API + path)).body;
  let org;

  // 100,000 tokens a day, of which 28 April has 40,000 before the turn. Pro includes 2.5M.
  beforeAll(async () => {
    await editItem(app, 'plans/pro', { usage_period: 'subscription' });
    org = await newCustomer(app);
    await app.ctx.db.organization.update({
      where: { id: org.id },
      data: { billingEmail: 'billing@example.com' },
    });
    await org.track('llm_tokens', 40_000, { operation: 'chat', timestamp: '2026-04-28T12:00:00Z' });
    for (const [timestamp, quantity, operation] of everyDay(
      '2026-04-01',
      '2026-04-27',
      100_000,
      'chat',
    )) {
      await org.track('llm_tokens', quantity, { operation, timestamp, enforce: false });
    }
    await org.track('transactions', 7, { timestamp: '2026-04-28T12:00:00Z' });
    await stripeOf(app).payCheckout((await org.checkout('pro')).body.session_id);
    await org.track('transactions', 5);
    await app.setClock('2026-05-08T00:00:00Z');
    await recordUsage(app, org, 'llm_tokens', [
      ['2026-04-28T20:00:00Z', 60_000, 'chat'],
      ...everyDay('2026-04-29', '2026-05-07', 100_000, 'chat'),
    ]);
  });

  test('is forecast to its own end, from its own part of the day that it shares', async () => {
    const forecast = await read('/forecast?meter=llm_tokens');
    // 960,000 so far, and 20.75 days to go. The 1,540,000 that are left last 15.4 days.
    expect(forecast).toMatchObject({
      period,
      used: 960_000,
      projected: 3_035_000,
      days_remaining: 20.75,
      runs_out_at: '2026-05-23T09:36:00Z',
      projected_charge_usd: 5.35,
      operations: [{ operation: 'chat', used: 960_000, projected: 3_035_000 }],
    });
    expect(forecast.days).toHaveLength(31);
    expect(forecast.days[0]).toMatchObject({ date: '2026-04-28', actual: 60_000 });
    expect(forecast.recommendation).toContain('about $5.35 this period');
    expect(await read('/forecast/spend')).toMatchObject({ period, projected_usd: 5.35 });
    const facts = {
      forecast: await getForecast(app.ctx, org.id),
      hasUsage: true,
      showsMoney: true,
    };
    expect(verdictOf(facts).sentence).toContain('$5.35 in usage charges this period');
  });

  test('has a report, an export and a place in the history, apart from the month that it cut short', async () => {
    const report = await read(`/reports/${period.id}?meter=llm_tokens`);
    // 9.25 days have run, so the trend is against April's first 9.25.
    expect(report).toMatchObject({
      period,
      status: 'in_progress',
      units: 960_000,
      previous_units: 925_000,
    });
    expect(report.days.map(({ date }) => date)).toEqual(
      everyDay('2026-04-28', '2026-05-08', 0).map(([time]) => time.slice(0, 10)),
    );
    expect(await read('/reports/2026-04?meter=llm_tokens')).toMatchObject({
      status: 'finalized',
      units: 2_740_000,
    });
    expect(await read(`/reports/${period.id}/charges?meter=llm_tokens`)).toMatchObject({
      units: 960_000,
    });
    expect((await read('/history?meter=llm_tokens&months=3')).history).toMatchObject([
      { month: period.id, units: 960_000 },
      { month: '2026-04', period: { end: period.start }, units: 2_740_000 },
      { month: '2026-03', units: 0 },
    ]);

    const exported = async (query) =>
      parse(await read(`/export${query}`), { columns: true }).reduce(
        (sum, { units }) => sum + Number(units),
        0,
      );
    expect([
      await exported(''),
      await exported(`?month=${period.id}`),
      await exported('?month=2026-04'),
    ]).toEqual([960_005, 960_005, 2_740_007]);
    for (const path of ['/reports/', '/export?month=', '/alerts?month=']) {
      expect(outcome(await org.billing.get(`${API}${path}2026-04-27T000000Z`))).toBe(
        '404 NOT_FOUND',
      );
    }
    expect(outcome(await org.billing.get(`${API}/statements?before=${period.id}`))).toBe('200');
  });

  test('is what advice and the cap preview go by', async () => {
    const advice = await read('/advice');
    expect(advice.months).toEqual(['2026-04', period.id]);
    expect(advice.plans.find(({ current }) => current).months).toMatchObject([
      { usage_cents: 240 },
      { usage_cents: 535 },
    ]);
    expect(await read('/budget/preview?monthly_cap_usd=5')).toMatchObject({
      last_month: { month: '2026-04', spend_usd: 2.4 },
      this_month: { projected_usd: 5.35, runs_out_at: '2026-05-28T09:36:00Z' },
    });
  });

  test('is followed by the other families as far as their fields allow', async () => {
    expect(await read('/llm/overview')).toMatchObject({
      billing_period: { start: period.start, end: '2026-05-28T17:59:59Z' },
      usage_by_service: { chat: 960_000 },
    });
    expect(await read('/llm/report/2026/4')).toMatchObject({
      year: 2026,
      month: 4,
      total_tokens: 960_000,
    });
    expect(await read('/llm/projection/all')).toMatchObject({
      days_remaining: 21,
      estimated_overage: 535_000,
    });
    expect(await read('/api/usage/transactions')).toMatchObject({
      period: '2026-04',
      currentCount: 5,
    });
    expect((await read('/api/usage/transactions/history?months=2')).history).toEqual([
      { period: '2026-04', count: 12 },
      { period: '2026-03', count: 0 },
    ]);
  });

  test("is one month in the account family's usage, on an annual plan too", async () => {
    const annual = await subscriber(app, 'pro', { billing_cycle: 'annual' });
    expect((await annual.viewer.get('/api/account/v1/billing/usage')).body).toMatchObject({
      period_start: '2026-05-08T00:00:00.000Z',
      period_end: '2026-06-08T00:00:00.000Z',
    });
  });

  test('is explained in its mail', async () => {
    await org.track('fcu', 15 * M);
    await app.waitUntilIdle();
    const mail = await listMail(app.ctx, { organizationId: org.id, pageSize: 20 });
    expect(mail.find(({ subject }) => subject.startsWith('Compute: 75%')).text).toContain(
      'counts from the day on which your subscription began: it runs from Apr 28, 2026, 18:00 UTC to May 28, 2026, 18:00 UTC.',
    );
    expect((await read(`/alerts?month=${period.id}`)).alerts).toContainEqual(
      expect.objectContaining({ meter: 'fcu', period: period.id }),
    );
    expect(explainPeriod({ start: new Date('2026-04-01'), end: new Date(period.start) })).toContain(
      'shorter than a month',
    );
    expect(
      explainPeriod({ start: new Date('2026-04-01'), end: new Date('2026-05-01') }),
    ).toBeUndefined();
  });
});

describe('an allowance', () => {
  const computeOf = async (app, org) => (await getForecast(app.ctx, org.id)).meters[0];

  test('after an upgrade is prorated, and is not used up by what was billed', async () => {
    const { app, stripe } = await ownApp();
    const org = await subscriber(app, 'pro');
    await org.track('fcu', 25 * M);
    expect((await computeOf(app, org)).notes).toEqual([]);
    await stripe.advanceTo('2026-04-16T00:00:00Z');
    await org.subscribe('scale');
    await org.track('fcu', 37 * M);
    expect(await computeOf(app, org)).toMatchObject({
      used: 62 * M,
      limit: 60 * M,
      reach: 65 * M,
      outlook: 'will_exceed',
      notes: [
        'Your plan was paid for only part of a month, so the prorated allowance is 60,000,000 FCU until May 1, 2026, and 100,000,000 from then on.',
        'The 5,000,000 FCU billed before this allowance began use none of it.',
      ],
    });
    expect(
      (await org.viewer.get(`${API}/alerts`)).body.alerts.filter(({ kind }) => kind === 'quota'),
    ).toMatchObject([{ threshold_pct: 90, limit: 65 * M, used: 62 * M }]);
    await org.cancel();
    expect((await computeOf(app, org)).notes[0]).toMatch(/until May 1, 2026\.$/);
  });

  test('that grows at a renewal inside the month is forecast to last', async () => {
    const { app, stripe } = await ownApp({ now: '2026-03-21T00:00:00Z' });
    const org = await subscriber(app, 'pro');
    await stripe.advanceTo('2026-04-11T00:00:00Z');
    await recordUsage(app, org, 'fcu', everyDay('2026-04-01', '2026-04-10', 2 * M));
    await org.subscribe('scale');
    // 20M + 80M × 10/31 covers the 40M up to 21 April, and 100M the month's 60M.
    expect(await computeOf(app, org)).toMatchObject({
      limit: 45_806_451,
      projected: 60 * M,
      outlook: 'on_track',
      projectedChargeNanos: 0n,
    });
  });

  test('of a lower plan starts with its share of the days left', async () => {
    const { app, stripe } = await ownApp({ now: '2026-03-16T00:00:00Z' });
    const org = await subscriber(app, 'scale');
    await org.subscribe('pro');
    await stripe.advanceTo('2026-04-10T00:00:00Z');
    await org.track('fcu', 90 * M);
    await stripe.advanceTo('2026-04-16T00:00:00Z');
    expect(await computeOf(app, org)).toMatchObject({
      limit: 20 * M,
      reach: 100 * M,
      outlook: 'will_exceed',
      notes: [expect.stringContaining('started with 10,000,000 FCU for the days left')],
    });
  });
});
