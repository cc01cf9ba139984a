import { describe, expect, test } from 'vitest';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { everyDay, recordUsage } from '@/tests/support/synthetic-usage';

const API = '/api/v1/billing';
const forecastOf = async (org, query) => (await org.viewer.get(`${API}/forecast?${query}`)).body;

describe('the forecast on 16 December', () => {
  const app = useApp({ now: '2026-12-16T00:00:00Z', worker: false });

  // Pro includes 2.5M tokens, and bills $10 for each million past them.
  async function steadyOrganization(plan = 'pro') {
    const org = await app.createOrganization({ plan });
    await recordUsage(app, org, 'llm_tokens', [
      ...everyDay('2026-11-01', '2026-12-15', 70_000, 'chat'),
      ...everyDay('2026-11-01', '2026-12-15', 30_000, 'pdf_processing'),
    ]);
    return org;
  }

  test('projection edge dates: 100K a day projects 3.1M, runs out after 25 days and costs $6', async () => {
    const forecast = await forecastOf(await steadyOrganization(), 'meter=llm_tokens');
    expect(forecast).toMatchObject({
      used: 1_500_000,
      projected: 3_100_000,
      daily_rate: 100_000,
      days_remaining: 16,
      runs_out_at: '2026-12-26T00:00:00Z',
      projected_charge_usd: 6,
      outlook: 'will_exceed',
      // November came in as history.
      history: 'enough',
      history_days: 45,
    });
    expect(forecast.recommendation).toMatch(/runs out around Dec 26, 2026.*\$6\.00/);
    expect(forecast.days).toHaveLength(31);
    expect(forecast.days[14]).toMatchObject({ date: '2026-12-15', actual: 1_500_000 });
    expect(forecast.days[19]).toMatchObject({ actual: null, projected: 2_000_000 });
  });

  test('operations add up to the meter, and each can be asked for', async () => {
    const org = await steadyOrganization();
    const { operations } = await forecastOf(org, 'meter=llm_tokens');
    expect(operations).toMatchObject([
      { operation: 'chat', projected: 2_170_000 },
      { operation: 'pdf_processing', projected: 930_000 },
    ]);
    expect(await forecastOf(org, 'meter=llm_tokens&operation=chat')).toMatchObject({
      used: 1_050_000,
      projected: 2_170_000,
      daily_rate: 70_000,
    });
    expect(await forecastOf(org, 'meter=llm_tokens&operation=semantic_analysis')).toMatchObject({
      used: 0,
      projected: 0,
      high: 0,
    });
  });

  test('spend reaches a cap, and a blocking one bounds what will be billed', async () => {
    const org = await steadyOrganization('payg');
    const spend = async () => (await org.billing.get(`${API}/forecast/spend`)).body;
    expect(await spend()).toMatchObject({
      used_usd: 15,
      projected_usd: 31,
      runs_out_at: null,
      outlook: 'no_limit',
    });

    await org.billing.post(`${API}/budget`, { monthly_cap_usd: 20.5 });
    expect(await spend()).toMatchObject({
      projected_usd: 31,
      runs_out_at: '2026-12-21T12:00:00Z',
      outlook: 'will_exceed',
    });

    await org.billing.post(`${API}/budget`, { monthly_cap_usd: 20.5, hard_cap: true });
    expect(await spend()).toMatchObject({ projected_usd: 20.5, high_usd: 20.5, uncapped_usd: 31 });
    expect((await forecastOf(org, 'meter=llm_tokens')).projected_charge_usd).toBe(20.5);
    await org.track('llm_tokens', 549_000);
    await org.track('llm_tokens', 2000);
    expect((await forecastOf(org, 'meter=llm_tokens')).recommendation).toMatch(
      /reached the cap.*refused/,
    );
    expect(outcome(await org.viewer.get(`${API}/forecast/spend`))).toBe('403 FORBIDDEN');
  });

  test('days on which a hard limit refused usage do not lower the forecast', async () => {
    const org = await app.createOrganization();
    await recordUsage(app, org, 'transactions', everyDay('2026-12-01', '2026-12-10', 10));
    expect(await forecastOf(org, 'meter=transactions')).toMatchObject({
      used: 100,
      projected: 260,
      outlook: 'exceeded',
      runs_out_at: '2026-12-10T00:00:00Z',
      projected_charge_usd: 0,
    });
  });

  test("last year's imported holiday lowers this year's forecast", async () => {
    const org = await app.createOrganization({ plan: 'pro' });
    await recordUsage(app, org, 'transactions', [
      ...everyDay('2025-10-01', '2025-12-23', 100),
      ...everyDay('2025-12-24', '2025-12-31', 50),
      ...everyDay('2026-01-01', '2026-12-15', 100),
    ]);
    expect((await forecastOf(org, 'meter=transactions')).projected).toBe(23 * 100 + 8 * 50);
  });

  test('a daily meter is forecast for today, and a gauge stays at its level', async () => {
    const org = await app.createOrganization({ plan: 'pro' });
    await recordUsage(app, org, 'messages', everyDay('2026-11-20', '2026-12-15', 300));
    expect(await forecastOf(org, 'meter=messages')).toMatchObject({
      used: 0,
      projected: 300,
      days_remaining: 1,
      outlook: 'on_track',
    });

    await recordUsage(app, org, 'projects', [
      ['2026-12-02', 9],
      ['2026-12-05', -2],
    ]);
    const gauge = await forecastOf(org, 'meter=projects');
    expect(gauge).toMatchObject({ used: 7, projected: 7, low: 7, high: 7, runs_out_at: null });
    expect(gauge.days.slice(0, 5).map(({ actual }) => actual)).toEqual([0, 9, 9, 9, 7]);
  });

  test('a new organization gets zeros for the primary meter, and bad names get their cause', async () => {
    const org = await app.createOrganization();
    expect(await forecastOf(org, '')).toMatchObject({
      meter: 'fcu',
      projected: 0,
      history: 'none',
    });
    for (const [query, field] of [
      ['meter=nothing', 'meter'],
      ['meter=fcu&operation=nothing', 'operation'],
    ]) {
      expect((await forecastOf(org, query)).error).toMatchObject({
        code: 'VALIDATION_FAILED',
        details: { field },
      });
    }
  });
});

test('an event stamped minutes ahead, past midnight, is already counted as used', async () => {
  const app = await appForTest({ now: '2026-12-15T23:58:00Z', worker: false });
  const org = await app.createOrganization({ plan: 'pro' });
  await org.track('fcu', 500, { timestamp: '2026-12-16T00:01:00Z' });
  expect((await forecastOf(org, 'meter=fcu')).used).toBe(500);
});
