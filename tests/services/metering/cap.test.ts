import { describe, expect, test } from 'vitest';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';

const BUDGET = '/api/v1/billing/budget';

// On pay as you go nothing is included and a token costs $0.00001, so 10,000 tokens are $0.10.
const DIME = 10_000;

async function cappedOrganization(app, budget, plan = 'payg') {
  const org = await app.createOrganization({ plan });
  expect(outcome(await org.billing.post(BUDGET, budget))).toBe('200');
  return org;
}

const spendOf = async (org) => (await org.billing.get(BUDGET)).body.current_spend_usd;

async function fiftyDimesAtOnce(org) {
  const responses = await Promise.all(
    Array.from({ length: 50 }, () => org.track('llm_tokens', DIME)),
  );
  const count = (wanted) => responses.filter((response) => outcome(response) === wanted).length;
  return { accepted: count('200'), refused: count('402 BUDGET_HARD_CAP_HIT') };
}

describe('the spending cap', () => {
  const app = useApp();

  test('concurrent budget overshoot: with $1.00 left, 10 of 50 parallel events of $0.10 pass', async () => {
    const org = await cappedOrganization(app, { monthly_cap_usd: 10, hard_cap: true });
    await org.track('llm_tokens', 90 * DIME);
    expect(await fiftyDimesAtOnce(org)).toEqual({ accepted: 10, refused: 40 });
    expect(await spendOf(org)).toBe(10);
  });

  test('an event is all or nothing, and a smaller one still fits after a refusal', async () => {
    const org = await cappedOrganization(app, { monthly_cap_usd: 1, hard_cap: true });
    expect(outcome(await org.track('llm_tokens', 100_001))).toBe('402 BUDGET_HARD_CAP_HIT');
    expect(await spendOf(org)).toBe(0);
    expect(outcome(await org.track('llm_tokens', 100_000))).toBe('200');
    expect(outcome(await org.track('llm_tokens', 1))).toBe('402 BUDGET_HARD_CAP_HIT');
  });

  test('spend is summed over meters, and what costs nothing passes a full cap', async () => {
    const org = await cappedOrganization(app, { monthly_cap_usd: 3, hard_cap: true }, 'pro');
    await org.track('fcu', 21_000_000);
    expect(outcome(await org.track('llm_tokens', 2_600_001))).toBe('402 BUDGET_HARD_CAP_HIT');
    await org.billing.post(BUDGET, { monthly_cap_usd: 1, hard_cap: true });
    expect(outcome(await org.track('llm_tokens', 2_500_000))).toBe('200');
    expect(await spendOf(org)).toBe(2);
  });

  test.each([
    [{}, '200'],
    [{ hard_cap: true }, '402 BUDGET_HARD_CAP_HIT'],
    [{ allow_soft_overage: false }, '402 BUDGET_HARD_CAP_HIT'],
  ])('a $1 budget with %o answers %s to $1.10', async (flags, expected) => {
    const org = await cappedOrganization(app, { monthly_cap_usd: 1, ...flags });
    expect(outcome(await org.track('llm_tokens', 11 * DIME))).toBe(expected);
  });

  test('removing the budget holds for the very next event', async () => {
    const org = await cappedOrganization(app, { monthly_cap_usd: 0.01, hard_cap: true });
    expect(outcome(await org.track('llm_tokens', DIME))).toBe('402 BUDGET_HARD_CAP_HIT');
    expect((await org.billing.delete(BUDGET)).body.monthly_cap_usd).toBeNull();
    expect(outcome(await org.track('llm_tokens', DIME))).toBe('200');
  });

  test('float money: 17.99 is 1799 cents, and 0.10 and 0.20 make 0.30', async () => {
    const org = await cappedOrganization(app, { monthly_cap_usd: 17.99 });
    await org.track('llm_tokens', DIME);
    await org.track('llm_tokens', 2 * DIME);
    const stored = await app.ctx.db.budget.findUnique({ where: { organizationId: org.id } });
    expect(stored.capCents).toBe(1799n);
    expect((await org.billing.get(BUDGET)).body).toMatchObject({
      monthly_cap_usd: 17.99,
      current_spend_usd: 0.3,
    });
  });

  test.each([
    [{ monthly_cap_usd: 0 }, 'monthly_cap_usd'],
    [{ monthly_cap_usd: 1.005 }, 'monthly_cap_usd'],
    [{ monthly_cap_usd: '5' }, 'monthly_cap_usd'],
    [{ monthly_cap_usd: 1e300 }, 'monthly_cap_usd'],
    [{ monthly_cap_usd: 5, hardcap: true }, 'hardcap'],
    [{ monthly_cap_usd: 5, alert_email: 'a@b.test\nBcc: c@d.test' }, 'alert_email'],
  ])('refuses the budget %j, naming %s', async (body, field) => {
    const org = await app.createOrganization();
    const response = await org.billing.post(BUDGET, body);
    expect(outcome(response)).toBe('400 VALIDATION_FAILED');
    expect(response.body.error.details.field).toBe(field);
  });
});

test('budget not resetting: the cap starts afresh at midnight UTC, with no job run', async () => {
  const app = await appForTest({ now: '2026-03-31T23:59:59Z', worker: false });
  const org = await cappedOrganization(app, { monthly_cap_usd: 1, hard_cap: true });
  await org.track('llm_tokens', 10 * DIME);
  expect(outcome(await org.track('llm_tokens', 1))).toBe('402 BUDGET_HARD_CAP_HIT');

  await app.setClock('2026-04-01T00:00:00Z');
  expect(await fiftyDimesAtOnce(org)).toEqual({ accepted: 10, refused: 40 });
  expect(await spendOf(org)).toBe(1);
});
