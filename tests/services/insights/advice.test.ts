import { describe, expect, test } from 'vitest';
import { comparePlans } from '@/lib/domain/advice/compare-plans';
import { typicalMonth } from '@/lib/domain/advice/plan-cost';
import { readAmount } from '@/lib/domain/advice/read-amount';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import { everyDay, recordUsage } from '@/tests/support/synthetic-usage';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';

const API = '/api/v1/billing';
const app = useApp({ now: '2026-04-11T00:00:00Z', worker: false });

async function using(plan, meter, rows) {
  const org = await app.createOrganization({ plan });
  await recordUsage(app, org, meter, rows);
  return org;
}

describe('plan advice', () => {
  const adviceFor = async (org) => (await org.billing.get(`${API}/advice`)).body;
  const costsOn = (advice, key) =>
    advice.plans.find(({ plan }) => plan === key).months.map(({ total_cents }) => total_cents);

  test("prices three months and this one's forecast on each plan, and recommends a downgrade", async () => {
    // 700K FCU a day: 21.7M, 19.6M, 21.7M and a forecast 21M. Pro includes 20M, then $2 a million.
    const org = await using('scale', 'fcu', everyDay('2025-12-01', '2026-04-10', 700_000));
    // More requests than the smaller plans allow.
    await recordUsage(app, org, 'api_requests', everyDay('2026-01-01', '2026-04-10', 900));
    const advice = await adviceFor(org);
    expect(advice.months).toEqual(['2026-01', '2026-02', '2026-03', '2026-04']);
    expect(costsOn(advice, 'pro')).toEqual([5240, 4900, 5240, 5100]);
    expect(costsOn(advice, 'payg')).toEqual([4340, 3920, 4340, 4200]);
    expect(advice).toMatchObject({
      recommended_plan: 'pro',
      saving_cents: 4 * 19_900 - 20_480,
      features_lost: ['Dedicated compute', '99.9% uptime SLA'],
      summary: 'Pro fits your usage and would have cost $591.20 less over these 4 months.',
    });
    expect(advice.plans.filter(({ fits }) => !fits).map(({ plan }) => plan)).toEqual([
      'free',
      'payg',
      'starter',
    ]);
  });

  test('recommends an upgrade when the forecast passes a hard limit, leaving out the months before any usage', async () => {
    const advice = await adviceFor(
      await using(null, 'fcu', everyDay('2026-04-01', '2026-04-10', 500)),
    );
    expect(advice).toMatchObject({
      recommended_plan: 'payg',
      months: ['2026-04'],
      saving_cents: -3,
    });
    expect(advice.plans[0].limits_passed).toEqual(['Compute: 15,000 against a limit of 10,000']);
  });

  test("a gauge's peak and a daily meter's busiest day rule out a cheaper plan", async () => {
    const stored = await using('pro', 'storage_mb', [
      ['2026-04-02', 2000],
      ['2026-04-05', -1990],
    ]);
    const chatty = await using('pro', 'messages', [['2026-02-10', 501]]);
    for (const org of [stored, chatty])
      expect(await adviceFor(org)).toMatchObject({ recommended_plan: 'pro', saving_cents: 0 });
  });

  test('a limit that only warns is no reason to pay more', async () => {
    const org = await using('pro', 'api_requests', everyDay('2026-03-01', '2026-04-10', 5000));
    expect((await adviceFor(org)).recommended_plan).toBe('pro');
  });

  test('has nothing to say without usage, or against agreed terms, and is for the billing role', async () => {
    const idle = await app.createOrganization({ plan: 'pro' });
    expect(await adviceFor(idle)).toMatchObject({ recommended_plan: null, saving_cents: null });
    expect(outcome(await idle.viewer.get(`${API}/advice`))).toBe('403 FORBIDDEN');
    const managed = await using('enterprise', 'fcu', [['2026-04-02', 5]]);
    expect(await adviceFor(managed)).toMatchObject({
      recommended_plan: 'enterprise',
      saving_cents: null,
    });
  });
});

describe('the calculator', () => {
  async function cheapest({ ctx }, amounts, options?) {
    const catalog = await getCatalog(ctx);
    const { plan, totalCents, priced } = comparePlans(
      catalog,
      [typicalMonth(catalog, amounts)],
      options,
    ).recommended;
    return [plan.key, priced ? totalCents : null];
  }

  test.each([
    [{}, 'free', 0],
    [{ fcu: 10_000 }, 'free', 0],
    [{ fcu: 10_001 }, 'payg', 2],
    // Pay as you go: $40 + $25. Pro includes both.
    [{ fcu: 20_000_000, llm_tokens: 2_500_000 }, 'pro', 4900],
    [{ messages: 2001 }, 'scale', 19_900],
    [{ storage_mb: 60_000 }, 'enterprise', null],
  ])('%j is cheapest on %s, at %s cents', async (amounts, plan, cents) => {
    expect(await cheapest(app, amounts)).toEqual([plan, cents]);
  });

  test('a yearly price is spread over twelve months', async () => {
    expect(await cheapest(app, { projects: 20 }, { cycle: 'annual' })).toEqual(['pro', 4067]);
  });

  test("a plan priced by the seat costs its minimum or the team's size", async () => {
    const { ctx } = await appForTest({ env: { HEADROOM_CATALOG: 'teams' }, worker: false });
    const catalog = await getCatalog(ctx);
    const teamCost = (seats) =>
      comparePlans(catalog, [new Map()], { seats }).quotes.find(({ plan }) => plan.key === 'team')
        .totalCents;
    const { monthlyPriceCents } = catalog.plans.find(({ key }) => key === 'team');
    expect([teamCost(1), teamCost(7)]).toEqual([3 * monthlyPriceCents, 7 * monthlyPriceCents]);
  });

  test.each([
    ['', 0],
    ['25,000', 25_000],
    [' 1.1M ', 1_100_000],
    ['20k', 20_000],
    ['1.000', undefined],
    ['1,5', undefined],
    ['-1', undefined],
    ['9999999B', undefined],
  ])('"%s" reads as %s', (text, amount) => expect(readAmount(text)).toBe(amount));
});

describe('trying a cap', () => {
  const tryCap = async (org, cap) =>
    (await org.billing.get(`${API}/budget/preview?monthly_cap_usd=${cap}`)).body;

  test('gives the day on which it would have stopped service last month, and will in this one', async () => {
    // $1 a day. March came in as history, with no charges of its own.
    const org = await using('payg', 'llm_tokens', everyDay('2026-03-01', '2026-04-10', 100_000));
    expect(await tryCap(org, 20)).toEqual({
      last_month: { month: '2026-03', spend_usd: 31, stopped_on: '2026-03-21', cut_short_on: null },
      this_month: {
        spend_usd: 10,
        projected_usd: 30,
        outlook: 'will_exceed',
        runs_out_at: '2026-04-21T00:00:00Z',
        refused_on: null,
      },
    });
    expect(await tryCap(org, 31)).toMatchObject({
      last_month: { stopped_on: null },
      this_month: { runs_out_at: null },
    });
    expect((await tryCap(org, 9.99)).this_month.outlook).toBe('exceeded');
    for (const cap of ['', '0', '1.001', 'ten'])
      expect((await tryCap(org, cap)).error.details.field).toBe('monthly_cap_usd');
  });

  test('counts only what lies past the allowance, and knows a month with no usage', async () => {
    const org = await using('pro', 'llm_tokens', everyDay('2026-03-01', '2026-03-31', 100_000));
    expect((await tryCap(org, 2.5)).last_month).toMatchObject({
      spend_usd: 6,
      stopped_on: '2026-03-28',
    });
    expect((await tryCap(await app.createOrganization(), 5)).last_month).toBe(null);
  });
});
