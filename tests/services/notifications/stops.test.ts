import { describe, expect, test } from 'vitest';
import { leadingMeter, rankMeters } from '@/lib/domain/portal/urgency';
import { verdictOf } from '@/lib/domain/portal/verdict';
import { getForecast } from '@/lib/services/insights/forecast/get-forecast';
import { listMail } from '@/lib/services/notifications/mail/outbox';
import { API, ownApp, subscriber } from '@/tests/services/billing/support';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { changeStanding } from '@/tests/support/standing';
import { everyDay, recordUsage } from '@/tests/support/synthetic-usage';
import { advance, organizationWithMail } from './support';

// On pay as you go, a million FCU cost $2.
const M = 1_000_000;

const setCap = (org, monthly_cap_usd) =>
  org.billing.post(`${API}/budget`, { monthly_cap_usd, hard_cap: true });
const setLimits = (app, org, limits) =>
  app.service.patch(`/api/v1/admin/organizations/${org.id}`, limits);
const alertsOf = async (org, query = '') =>
  (await org.billing.get(`${API}/alerts${query}`)).body.alerts;

/** What the overview says. */
async function overview(app, org) {
  const forecast = await getForecast(app.ctx, org.id);
  const lead = leadingMeter(rankMeters(forecast), 'fcu');
  return {
    ...verdictOf({ forecast, hasUsage: true, showsMoney: true }),
    lead,
    spend: forecast.spend,
  };
}

async function subjects(app, org) {
  await app.waitUntilIdle();
  const mail = await listMail(app.ctx, { organizationId: org.id, pageSize: 100 });
  return mail.map(({ subject }) => subject.replace(/ \(.*\)$/, '')).reverse();
}

describe('on 11 April', () => {
  const app = useApp({ now: '2026-04-11T00:00:00Z' });

  test.each([
    ['event', (org) => org.track('fcu', 60 * M)],
    [
      'hold',
      (org) => org.ingest.post(`${API}/holds`, { id: 'big', meter: 'fcu', quantity: 60 * M }),
    ],
  ])(
    'one %s that is too large for the cap gets a note, and the real stop is told later',
    async (subject, send) => {
      const org = await organizationWithMail(app, { plan: 'payg' });
      await setCap(org, 100);
      await org.track('fcu', M / 2);
      expect(outcome(await send(org))).toBe('402 BUDGET_HARD_CAP_HIT');
      expect(outcome(await send(org))).toBe('402 BUDGET_HARD_CAP_HIT');
      await org.track('fcu', M / 2);
      const title = `One ${subject} was too large for the $100.00 cap`;
      expect(await alertsOf(org)).toMatchObject([
        {
          kind: 'too_large',
          severity: 'warning',
          title,
          message: expect.stringContaining('cost $120.00, with $99.00 left'),
        },
      ]);
      expect(await overview(app, org)).toMatchObject({
        spend: { stop: null },
        lead: { state: 'pay_per_use' },
      });
      expect((await org.billing.get(`${API}/budget`)).body.alerts_sent).toEqual([]);
      expect(await subjects(app, org)).toEqual([title]);

      await org.track('fcu', 48.9 * M);
      await app.waitUntilIdle();
      await org.track('fcu', M / 2);
      expect(await alertsOf(org)).toMatchObject([
        { kind: 'budget', threshold_pct: 100, used: 99.8 },
      ]);
      expect((await overview(app, org)).sentence).toBe('You have reached your $100.00 cap.');
      expect(await subjects(app, org)).toEqual([
        title,
        'Spend has reached 80% of the $100.00 cap',
        'Spend has reached the $100.00 cap',
      ]);
    },
  );

  test('a note about one limit gives way to one about a lower limit', async () => {
    const org = await app.createOrganization({ plan: 'payg' });
    await setCap(org, 100);
    await org.track('fcu', 60 * M);
    await setLimits(app, org, { spend_limit_cents: 5000 });
    expect(await alertsOf(org)).toEqual([]);
    await org.track('fcu', 60 * M);
    expect(await alertsOf(org)).toMatchObject([
      { title: 'One event was too large for the $50.00 spend limit' },
    ]);
  });

  test("a trial's spend limit holds the forecast down only until the trial ends", async () => {
    const org = await subscriber(app, 'starter');
    await setLimits(app, org, { trial_spend_limit_cents: 500 });
    await org.track('fcu', 3.5 * M);
    const { spend, sentence } = await overview(app, org);
    expect([spend.stop, sentence]).toEqual([
      'trial_limit',
      'You have reached your $5.00 trial spend limit.',
    ]);
    // 3.5M in ten days is $0.70 a day, for the five days after the trial's last.
    expect(spend.projectedNanos).toBe(8_500_000_000n);
  });

  test('a void takes "cap reached" away, and reaching it again is told again', async () => {
    const org = await organizationWithMail(app, { plan: 'payg' });
    await setCap(org, 10);
    await org.track('fcu', 3 * M);
    await org.track('fcu', 2 * M, { id: 'slip' });
    await app.service.post(`${API}/events/slip/void`, {
      organization_id: org.id,
      reason: 'Sent in error',
    });
    expect(await alertsOf(org)).toMatchObject([{ threshold_pct: 50, used: 6 }]);
    expect((await overview(app, org)).spend.stop).toBe(null);
    await org.track('fcu', 2 * M);
    expect(
      (await subjects(app, org)).filter(
        (subject) => subject === 'Spend has reached the $10.00 cap',
      ),
    ).toHaveLength(2);
  });

  test("the operator's spend limit bounds the forecast, warns, and is named when it stops usage", async () => {
    const org = await organizationWithMail(app, { plan: 'payg' });
    await setLimits(app, org, { spend_limit_cents: 2500 });
    await setCap(org, 40);
    await recordUsage(app, org, 'fcu', everyDay('2026-03-20', '2026-04-10', M));
    const spend = async () => (await org.billing.get(`${API}/forecast/spend`)).body;
    expect(await spend()).toMatchObject({
      used_usd: 20,
      projected_usd: 25,
      uncapped_usd: 60,
      outlook: 'on_track',
      spend_limit: { cents: 2500, outlook: 'will_exceed', runs_out_at: '2026-04-13T12:00:00Z' },
    });
    await advance(app, 0);
    expect(await subjects(app, org)).toContain('Spend is likely to reach the $25.00 spend limit');

    await org.track('fcu', 2.5 * M);
    expect(await spend()).toMatchObject({ stopped_by: 'spend_limit' });
    expect(await overview(app, org)).toMatchObject({
      sentence: 'You have reached your $25.00 spend limit.',
      notice: { stopped: true, text: expect.stringContaining('until we raise the limit') },
      lead: { state: 'capped', recommendation: expect.stringContaining('reached the spend limit') },
    });
    expect(await subjects(app, org)).toContain('Spend has reached the $25.00 spend limit');
    await setLimits(app, org, { spend_limit_cents: null });
    expect(await spend()).toMatchObject({ stopped_by: null, projected_usd: 40 });
  });

  test('a meter that is being refused never needs "no action"', async () => {
    const org = await app.createOrganization();
    await org.track('fcu', 100);
    expect(outcome(await org.track('fcu', 9950))).toBe('402 PLAN_QUOTA_EXCEEDED');
    expect(await overview(app, org)).toMatchObject({
      sentence: 'Some usage did not fit in what is left of your Compute allowance.',
      lead: {
        recommendation: expect.stringMatching(/^Usage was refused.*9,900 FCU are left. Smaller/),
      },
    });
    await app.service.put(`/api/v1/admin/organizations/${org.id}/allowances/fcu`, { limit: 0 });
    const compute = async () =>
      (await org.viewer.get(`${API}/forecast?meter=fcu`)).body.recommendation;
    expect(await compute()).toBe('Your plan does not include Compute, so its usage is refused.');
    await changeStanding(app, org, 'pro', app.ctx.clock.now());
    expect(await compute()).toMatch(/^Service is suspended/);
  });

  test("a test key's usage takes the allowance, and is not forecast as charges", async () => {
    const org = await app.createOrganization({ plan: 'pro' });
    const sendDaily = async (api_key) => {
      for (const [timestamp, quantity] of everyDay('2026-04-01', '2026-04-10', 100_000)) {
        await org.track('llm_tokens', quantity, { timestamp, api_key });
      }
      return (await org.viewer.get(`${API}/forecast?meter=llm_tokens`)).body;
    };
    expect(await sendDaily(org.test.token)).toMatchObject({
      projected: 3 * M,
      projected_charge_usd: 0,
    });
    // Half of the 3.5M past the allowance is live, at $10 a million.
    expect(await sendDaily(undefined)).toMatchObject({
      projected: 6 * M,
      projected_charge_usd: 17.5,
    });
  });

  test('an alert keeps the figures and terms with which it fired', async () => {
    const org = await app.createOrganization({ plan: 'payg' });
    await setCap(org, 10);
    await org.track('fcu', 2.5 * M);
    await org.track('fcu', M);
    await org.billing.post(`${API}/budget`, { monthly_cap_usd: 10 });
    expect((await alertsOf(org))[0].message).toMatch(
      /^\$5.00 of \$10.00 spent when this was raised, and \$7.00 of \$10.00 now. This budget only alerts/,
    );
    expect(await alertsOf(org, '?month=2026-04')).toMatchObject([
      { title: 'Spend has reached 50% of the $10.00 cap', used: 5 },
    ]);
  });

  test('a gauge warns again after it empties, not while it hovers, and at most five times', async () => {
    const org = await organizationWithMail(app);
    for (const change of [80, -10, 10]) await org.track('storage_mb', change);
    expect(await subjects(app, org)).toHaveLength(1);
    for (const change of [-80, 80]) await org.track('storage_mb', change);
    expect(await subjects(app, org)).toHaveLength(2);
    for (const change of Array(6).fill([-80, 80]).flat()) await org.track('storage_mb', change);
    expect(await subjects(app, org)).toHaveLength(5);
    expect(await alertsOf(org)).toMatchObject([{ threshold_pct: 75 }]);
  });
});

test("on a month's first days, the headline and the chart are about one meter, and 0% is not near", async () => {
  const app = await appForTest({ now: '2026-04-02T00:00:00Z', worker: false });
  const tokensAt = async (perDay) => {
    const org = await app.createOrganization({ plan: 'pro' });
    await recordUsage(app, org, 'llm_tokens', everyDay('2026-03-01', '2026-03-31', perDay));
    await org.track('fcu', 10);
    return overview(app, org);
  };
  for (const [perDay, state] of [
    [100_000, 'will_pass'],
    [84_000, 'may_pass'],
  ]) {
    expect(await tokensAt(perDay)).toMatchObject({
      sentence: expect.stringContaining('LLM tokens'),
      lead: { meter: { key: 'llm_tokens' }, used: 0, state },
    });
  }
});

test('a cap that stopped usage last month is too low for it, and a higher one is not known to be enough', async () => {
  const app = await appForTest({ now: '2026-03-20T00:00:00Z', worker: false });
  const org = await app.createOrganization({ plan: 'payg' });
  await setCap(org, 10);
  await org.track('fcu', 4.95 * M);
  await org.track('fcu', M);
  const tryCap = async (cap) =>
    (await org.billing.get(`${API}/budget/preview?monthly_cap_usd=${cap}`)).body;
  expect((await tryCap(10)).this_month.refused_on).toBe('2026-03-20');
  await app.setClock('2026-04-05T00:00:00Z');
  expect((await tryCap(10)).last_month).toMatchObject({ spend_usd: 9.9, stopped_on: '2026-03-20' });
  expect((await tryCap(11)).last_month).toMatchObject({
    stopped_on: null,
    cut_short_on: '2026-03-20',
  });
});

test('a failed interim invoice, the suspension after it and the restored service are each mailed once', async () => {
  const { app, stripe } = await ownApp();
  const org = await subscriber(app, 'payg');
  await app.ctx.db.organization.update({
    where: { id: org.id },
    data: { billingEmail: 'billing@example.com' },
  });
  await setLimits(app, org, { invoice_threshold_cents: 1000 });
  await org.setCard('declined');
  await org.track('fcu', 5 * M);
  const told = async () =>
    (await subjects(app, org)).filter((subject) => !subject.startsWith('A payment'));
  const [stopped, suspended] = ['Usage that costs money has stopped', 'Your service is suspended'];
  expect(await told()).toEqual([stopped]);
  expect(await overview(app, org)).toMatchObject({
    sentence: `${stopped}.`,
    spend: { recommendation: expect.stringContaining('until the failed invoice is paid') },
  });

  await stripe.advanceTo('2026-04-14T23:00:00Z');
  expect(await told()).toEqual([stopped]);
  await stripe.advanceTo('2026-04-15T00:00:00Z');
  await advance(app, 60);
  expect(await told()).toEqual([stopped, suspended]);

  await org.setCard('ok');
  expect(await told()).toEqual([stopped, suspended, 'Your service is restored']);
});
