import { describe, expect, test } from 'vitest';
import { leadingMeter, rankMeters } from '@/lib/domain/portal/urgency';
import { verdictOf } from '@/lib/domain/portal/verdict';
import { getForecast } from '@/lib/services/insights/forecast/get-forecast';
import { useApp } from '@/tests/support/app';
import { changeStanding } from '@/tests/support/standing';

// Twenty whole days of April lie behind, and ten ahead.
const app = useApp({ now: '2026-04-21T00:00:00Z', worker: false });

async function organization(plan, daily = {}, budget?) {
  const org = await app.createOrganization({ plan });
  if (budget) await org.billing.post('/api/v1/billing/budget', budget);
  const events = Object.entries(daily).flatMap(([meter, quantity]) =>
    Array.from({ length: 20 }, (_, index) => ({
      id: `${meter}-${index}`,
      organization_id: org.id,
      meter,
      quantity,
      timestamp: new Date(Date.UTC(2026, 3, index + 1, 12)).toISOString(),
    })),
  );
  if (events.length > 0) await app.service.post('/api/v1/billing/events/batch', { events });
  return org;
}

async function verdict(org, facts = {}) {
  const forecast = await getForecast(app.ctx, org.id);
  return verdictOf({ forecast, hasUsage: true, showsMoney: true, ...facts });
}

describe('the verdict', () => {
  test('raises no banner for an organization within its plan', async () => {
    expect(await verdict(await organization('pro', { fcu: 1000 }))).toEqual({
      sentence: 'You are on track to stay within your plan this month.',
    });
  });

  test('does not say "on track" beside an unpaid invoice', async () => {
    const org = await organization('pro', { fcu: 1000 });
    expect(await verdict(org, { unpaid: 'renewal' })).toEqual({
      sentence: 'You have an unpaid invoice.',
      notice: 'payment',
    });
  });

  test('asks for an unpaid upgrade in the banner alone, since no service is at risk', async () => {
    expect(
      await verdict(await organization('pro'), { hasUsage: false, unpaid: 'upgrade' }),
    ).toEqual({
      sentence: 'Send your first event to see your usage here.',
      notice: 'payment',
    });
  });

  test('names the day on which a hard limit will stop service', async () => {
    // 8,200 of 10,000 are used, and the rest lasts 4.4 days at 410 a day.
    expect(await verdict(await organization(null, { fcu: 410 }))).toMatchObject({
      sentence: 'At this pace your Compute allowance runs out around Apr\u00a025.',
      notice: { stopped: false, remedy: 'plan' },
    });
  });

  test('treats billed overage as a cost, with no banner', async () => {
    // 30 days of 100,000 is 3M, of which 2M are past Starter's allowance at $2 a million.
    expect(await verdict(await organization('starter', { fcu: 100_000 }))).toEqual({
      sentence:
        'You have used all of your Compute allowance; expect about $4.00 in usage charges this month.',
    });
  });

  test('puts a cap that has stopped service first, and its amount only before those who may see it', async () => {
    const org = await organization(
      'starter',
      { fcu: 100_000 },
      { monthly_cap_usd: 1, hard_cap: true },
    );
    await org.track('projects', 10);
    expect(await verdict(org)).toMatchObject({
      sentence: 'You have reached your $1.00 cap.',
      notice: { stopped: true, remedy: 'budget' },
    });
    expect((await verdict(org, { showsMoney: false })).sentence).toBe('You have reached your cap.');
    expect((await verdict(org, { unpaid: 'usage' })).notice.remedy).toBe('budget');
    await changeStanding(app, org, 'starter', app.ctx.clock.now());
    expect((await verdict(org)).notice.remedy).toBe('invoices');
    expect((await verdict(org, { unpaid: 'usage' })).notice).toBe('payment');
  });

  test('does not call a budget that only alerts a stop', async () => {
    const org = await organization('starter', { fcu: 100_000 }, { monthly_cap_usd: 1 });
    expect(await verdict(org)).toEqual({
      sentence: 'Spend has reached your $1.00 budget, and usage carries on.',
    });
  });
});

describe('meters by urgency', () => {
  test('run from what is refused, through what costs, to what has no limit', async () => {
    const org = await organization('starter', { fcu: 100_000, llm_tokens: 20_000 });
    await org.track('projects', 10);
    await org.track('storage_mb', 900);
    const ranked = rankMeters(await getForecast(app.ctx, org.id));
    expect(ranked.map(({ meter, state }) => `${meter.key} ${state}`)).toEqual([
      'projects refused',
      'llm_tokens will_pass',
      'fcu billed',
      'storage_mb close',
      'api_requests on_track',
      'messages on_track',
      'transactions unlimited',
    ]);
  });

  test('chart the meter in use when the usual one is idle', async () => {
    const org = await organization('pro', { llm_tokens: 100 });
    const ranked = rankMeters(await getForecast(app.ctx, org.id));
    expect(leadingMeter(ranked, 'fcu').meter.key).toBe('llm_tokens');
  });
});
