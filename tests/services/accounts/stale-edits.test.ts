import { describe, expect, test } from 'vitest';
import { budgetChanges } from '@/lib/domain/audit/budget-changes';
import { listMail } from '@/lib/services/notifications/mail/outbox';
import { organizationWithMail } from '@/tests/services/notifications/support';
import { auditOf, editItem, organizationPath, sentences } from '@/tests/support/admin';
import { useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';

const BUDGET = '/api/v1/billing/budget';

const app = useApp();
const patch = (path, body) => app.service.send('PATCH', path, body);

describe('an override', () => {
  test('keeps the fields that a change leaves out, and "plan" hands one back', async () => {
    const path = `${organizationPath(await app.createOrganization())}/allowances/fcu`;
    await patch(path, { limit: 500, rate_usd: 0.000003, expected: { limit: 'plan' } });
    const second = await patch(path, { per_minute: null, expected: { per_minute: 'plan' } });
    expect(second.body.allowances.fcu).toEqual({
      limit: 500,
      rate_usd: 0.000003,
      per_minute: null,
    });
    const third = await patch(path, { rate_usd: 'plan', expected: { rate_usd: 0.000003 } });
    expect(third.body.allowances.fcu).toEqual({ limit: 500, per_minute: null });
    expect((await patch(path, { limit: 'plan', per_minute: 'plan' })).body.allowances).toEqual({});
  });

  test('of five who change one limit from what they saw, one wins and four see both values', async () => {
    const path = `${organizationPath(await app.createOrganization())}/allowances/fcu`;
    const limits = [1000, 2000, 3000, 4000, 5000];
    const answers = await Promise.all(
      limits.map((limit) => patch(path, { limit, expected: { limit: 'plan' } })),
    );
    const outcomes = answers.map(outcome);
    expect(outcomes.toSorted()).toEqual(['200', ...Array(4).fill('409 EDIT_CONFLICT')]);
    const [winner, loser] = [outcomes.indexOf('200'), outcomes.indexOf('409 EDIT_CONFLICT')];
    expect(answers[loser].body.error).toMatchObject({
      message: expect.stringContaining(
        `Limit is now ${winner + 1},000, and yours is ${loser + 1},000.`,
      ),
      details: { conflicts: ['limit'], stored: { limit: limits[winner], policy: 'plan' } },
    });
    // Wanting what is there already is no conflict.
    expect(outcome(await patch(path, { limit: limits[winner], expected: { limit: 'plan' } }))).toBe(
      '200',
    );
  });

  test('of a feature is guarded too', async () => {
    const path = `${organizationPath(await app.createOrganization())}/features/sla`;
    const put = (value) => patch(path, { value, expected: { value: 'plan' } });
    expect([outcome(await put(true)), outcome(await put(false))]).toEqual([
      '200',
      '409 EDIT_CONFLICT',
    ]);
  });

  test('of a feature keeps its value while its lifetime changes', async () => {
    const org = await app.createOrganization();
    const path = `${organizationPath(org)}/features/sla`;
    await app.service.put(path, { value: true, keep_on_plan_change: true });
    const expires_at = '2031-01-01T00:00:00Z';
    expect((await patch(path, { expires_at })).body).toMatchObject({
      features: { sla: true },
      feature_lifetimes: { sla: { keep_on_plan_change: true, expires_at } },
    });
    const [entry] = await auditOf(app, `organization_id=${org.id}`);
    expect(sentences(entry)).toEqual(['99.9% uptime SLA · Ends: Never → Jan 1, 2031']);
    expect((await patch(path, { value: 'plan' })).body).toEqual({ allowances: {}, features: {} });
  });
});

test("an organization's details conflict only in the field that both changed", async () => {
  const org = await app.createOrganization({ name: 'First' });
  const path = organizationPath(org);
  await patch(path, { billing_email: 'a@example.com', expected: { billing_email: null } });
  expect((await patch(path, { name: 'Second', expected: { name: 'First' } })).body).toMatchObject({
    name: 'Second',
    billing_email: 'a@example.com',
  });
  const stale = { billing_email: 'b@example.com', expected: { billing_email: null } };
  expect(outcome(await patch(path, stale))).toBe('409 EDIT_CONFLICT');
  expect(outcome(await org.admin.send('PATCH', '/api/v1/billing/organization', stale))).toBe(
    '409 EDIT_CONFLICT',
  );
  const misspelled = await patch(path, { name: 'Third', expected: { nmae: 'First' } });
  expect(misspelled.body.error.details.field).toBe('expected.nmae');
});

describe('the budget', () => {
  test('changes only in the fields given', async () => {
    const org = await app.createOrganization({ plan: 'payg' });
    const change = (body) => org.admin.send('PATCH', BUDGET, body);
    expect((await change({ hard_cap: true })).body.error.details.field).toBe('monthly_cap_usd');
    await change({ monthly_cap_usd: 100, hard_cap: true, alert_email: 'a@example.com' });
    expect((await change({ monthly_cap_usd: 1 })).body).toMatchObject({
      monthly_cap_usd: 1,
      hard_cap: true,
      alert_email: 'a@example.com',
    });
    // $1 buys 500,000 at $2 a million.
    expect(outcome(await org.track('fcu', 500_001))).toBe('402 BUDGET_HARD_CAP_HIT');
    expect((await change({ alert_email: null })).body).toMatchObject({
      monthly_cap_usd: 1,
      alert_email: null,
    });

    const stale = await change({ monthly_cap_usd: 200, expected: { monthly_cap_usd: 100 } });
    expect(stale.body.error.message).toContain('Monthly cap is now $1.00, and yours is $200.00.');
    await org.admin.delete(BUDGET);
    const gone = await change({ alert_email: 'b@example.com', expected: { alert_email: null } });
    expect([outcome(gone), gone.body.error.details.stored]).toEqual(['409 EDIT_CONFLICT', {}]);
  });

  const [HARD, SOFT] = [{ hard_cap: true }, { hard_cap: false }];
  test.each([
    [HARD, null, 'Your spending cap of $100.00 was removed'],
    [{ allow_soft_overage: false }, null, 'Your spending cap of $100.00 was removed'],
    [HARD, SOFT, 'Your spending cap no longer stops usage'],
    [SOFT, HARD, 'Your budget now stops usage at $100.00'],
    [SOFT, null, undefined],
    [HARD, { monthly_cap_usd: 200 }, undefined],
    [HARD, { hard_cap: false, allow_soft_overage: false }, undefined],
  ])('going from %j to %j mails %s', async (before, after, title) => {
    const org = await organizationWithMail(app, { name: 'Synthetic' });
    await org.admin.post(BUDGET, { monthly_cap_usd: 100, ...before });
    await (after ? org.admin.send('PATCH', BUDGET, after) : org.admin.delete(BUDGET));
    await app.waitUntilIdle();
    expect(await listMail(app.ctx, { organizationId: org.id, pageSize: 5 })).toMatchObject(
      title ? [{ recipient: 'billing@example.com', subject: `${title} (Synthetic)` }] : [],
    );
  });

  test('without a billing address, a removed cap is told to its own alert address', async () => {
    const org = await app.createOrganization();
    await org.admin.post(BUDGET, { monthly_cap_usd: 5, ...HARD, alert_email: 'a@example.com' });
    await org.admin.delete(BUDGET);
    await app.waitUntilIdle();
    expect(await listMail(app.ctx, { organizationId: org.id, pageSize: 5 })).toMatchObject([
      { recipient: 'a@example.com' },
    ]);
  });

  test('reads in its history as it does in its form', async () => {
    const org = await app.createOrganization();
    await org.admin.post(BUDGET, { monthly_cap_usd: 5 });
    await org.admin.send('PATCH', BUDGET, { allow_soft_overage: false });
    const [second, first] = await auditOf(app, `organization_id=${org.id}&topic=budget`);
    expect(
      budgetChanges(first)
        .map(({ path }) => path[0])
        .sort(),
    ).toEqual(['alert_email', 'hard_cap', 'monthly_cap_usd']);
    expect(budgetChanges(second)).toEqual([{ path: ['hard_cap'], before: false, after: true }]);
  });
});

test("an organization's own spend limits change one at a time, and null follows the plan", async () => {
  const org = await app.createOrganization({ plan: 'payg' });
  const path = organizationPath(org);
  await editItem(app, 'plans/payg', { spend_limit_cents: 50_000, trial_spend_limit_cents: null });
  await patch(path, { invoice_threshold_cents: 2000 });
  const { body } = await patch(path, {
    name: 'Both',
    spend_limit_cents: 100,
    expected: { spend_limit_cents: null },
  });
  expect(body).toMatchObject({
    name: 'Both',
    spend_limit_cents: 100,
    limits_in_force: {
      spend_limit_cents: 100,
      trial_spend_limit_cents: null,
      invoice_threshold_cents: 2000,
    },
  });
  const stale = await patch(path, {
    name: 'Lost',
    spend_limit_cents: 900,
    expected: { spend_limit_cents: null },
  });
  expect(stale.body.error.message).toContain('Spend limit is now $1.00, and yours is $9.00.');
  expect((await patch(path, { spend_limit_cents: null })).body).toMatchObject({
    name: 'Both',
    spend_limit_cents: null,
    limits_in_force: { spend_limit_cents: 50_000 },
  });
  const [entry] = await auditOf(app, `organization_id=${org.id}`);
  expect(sentences(entry)).toEqual(['Spend limit: $1.00 → As the plan']);
  expect(outcome(await patch(path, { invoice_threshold_cents: 49 }))).toBe('400 VALIDATION_FAILED');
});
