import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { auditOf, edit, editLimit, organizationPath, sentences } from '@/tests/support/admin';

const entitlementsOf = async (org) => (await org.viewer.get('/api/v1/billing/entitlements')).body;

describe('overrides and entitlements', () => {
  const app = useApp();
  const override = (org, meter, body) =>
    app.service.put(`${organizationPath(org)}/allowances/${meter}`, body);

  test('entitlements give the plan, features and limits in one call', async () => {
    const org = await app.createOrganization({ plan: 'pro' });
    await org.track('fcu', 5_000_000);
    const entitlements = await entitlementsOf(org);
    expect(entitlements).toMatchObject({
      organization_id: org.id,
      plan: { key: 'pro', name: 'Pro' },
      suspended: false,
      features: { gpu_acceleration: true, sla: false },
      limits: {
        fcu: {
          limit: 20_000_000,
          used: 5_000_000,
          remaining: 15_000_000,
          policy: 'bill',
          rate_usd: 0.000002,
          resets_at: '2026-05-01T00:00:00Z',
        },
        api_requests: { per_minute: 100, per_hour: 1000 },
        transactions: { limit: null, remaining: null },
        messages: { resets_at: '2026-04-11T00:00:00Z' },
        projects: { resets_at: null },
      },
      max_api_keys: 25,
    });
    const asOperator = await app.service.get(
      `/api/v1/billing/entitlements?organization_id=${org.id}`,
    );
    expect(asOperator.body).toEqual(entitlements);

    await app.ctx.db.organization.update({
      where: { id: org.id },
      data: { suspendedAt: app.ctx.clock.now() },
    });
    expect((await entitlementsOf(org)).suspended).toBe(true);
  });

  test('a limit, policy and rate hold for one organization until they are removed', async () => {
    const [org, other] = [await app.createOrganization(), await app.createOrganization()];
    await override(org, 'fcu', { limit: 100, policy: 'bill', rate_usd: 0.01 });
    expect(outcome(await org.track('fcu', 20_000))).toBe('200');
    // 19,900 past the limit at a cent each.
    expect(await org.meter('fcu')).toMatchObject({ limit: 100, charge_usd: 199 });
    expect(outcome(await other.track('fcu', 20_000))).toBe('402 PLAN_QUOTA_EXCEEDED');

    const removed = await app.service.delete(`${organizationPath(org)}/allowances/fcu`);
    expect(removed.body).toEqual({ allowances: {}, features: {} });
    // Of the plan's 10,000, only the 100 that were not billed are used up.
    expect(outcome(await org.track('fcu', 9900))).toBe('200');
    expect(outcome(await org.track('fcu', 1))).toBe('402 PLAN_QUOTA_EXCEEDED');
    expect((await org.meter('fcu')).charge_usd).toBe(199);

    const [, set] = await auditOf(app, `organization_id=${org.id}&topic=overrides`);
    expect(sentences(set)).toEqual([
      'Compute · Limit: As the plan → 100',
      'Compute · Past the limit: As the plan → Allow and bill',
      'Compute · Rate: As the plan → $10.00 per 1K',
    ]);
  });

  test('a plan edit reaches every field that is not overridden', async () => {
    const org = await app.createOrganization({ plan: 'starter' });
    await override(org, 'messages', { limit: null });
    await editLimit(app, 'starter', 'messages', { limit: 5, per_hour: 70 });
    expect((await entitlementsOf(org)).limits.messages).toMatchObject({
      limit: null,
      per_hour: 70,
    });
  });

  test('features can be granted, withheld and made unlimited, until the plan changes', async () => {
    await edit(app, 'POST', '/features', { key: 'days', name: 'Days', kind: 'number' });
    const org = await app.createOrganization();
    const values = { sla: true, api_access: false, days: null };
    await Promise.all(
      Object.entries(values).map(([key, value]) =>
        app.service.put(`${organizationPath(org)}/features/${key}`, { value }),
      ),
    );
    expect((await entitlementsOf(org)).features).toMatchObject(values);
    await app.service.put(`${organizationPath(org)}/managed-plan`, { plan: 'pro' });
    expect((await entitlementsOf(org)).features).toMatchObject({
      sla: false,
      api_access: true,
      days: 0,
    });
  });

  test.each([
    ['allowances/fcu', { limit: -1 }, 'limit'],
    ['allowances/fcu', { limit: 1.5 }, 'limit'],
    ['allowances/fcu', { limits: 5 }, 'limits'],
    ['allowances/fcu', { rate_usd: 1e-10 }, 'rate_usd'],
    ['allowances/projects', { policy: 'bill' }, 'allowances.projects'],
    ['allowances/nothing', { limit: 1 }, 'allowances.nothing'],
    ['features/sla', { value: 3 }, 'features.sla'],
    ['features/sla', {}, 'value'],
    ['features/nothing', { value: true }, 'features.nothing'],
  ])('%s with %j is refused, naming %s', async (path, body, field) => {
    const { body: org } = await app.service.post('/api/v1/admin/organizations', {
      name: 'Synthetic',
    });
    const { status, body: answer } = await app.service.put(
      `${organizationPath(org)}/${path}`,
      body,
    );
    expect([status, answer.error.details.field]).toEqual([400, field]);
    expect((await app.service.get(organizationPath(org))).body.overrides).toEqual({
      allowances: {},
      features: {},
    });
  });

  test('a change holds for the very next event on a second instance', async () => {
    const second = await appForTest({ env: { DATABASE_URL: app.ctx.databaseUrl }, worker: false });
    const org = await app.createOrganization();
    const track = async (id) =>
      outcome(
        await second
          .as(org.ingest.token)
          .post('/api/v1/billing/events', { id, meter: 'transactions' }),
      );
    expect(await track('1')).toBe('200');
    await editLimit(app, 'free', 'transactions', { limit: 1 });
    expect(await track('2')).toBe('402 PLAN_QUOTA_EXCEEDED');
    await override(org, 'transactions', { limit: 2 });
    expect(await track('2')).toBe('200');
    expect(await track('3')).toBe('402 PLAN_QUOTA_EXCEEDED');
  });

  test('Postgres announces each saved change, and no preview or refusal', async () => {
    const org = await app.createOrganization();
    const listener = new pg.Client(app.ctx.databaseUrl);
    await listener.connect();
    onTestFinished(() => listener.end());
    const heard = [];
    listener.on('notification', ({ payload }) => heard.push(JSON.parse(payload)));
    await listener.query('LISTEN headroom_limits_changed');

    await editLimit(app, 'free', 'fcu', { limit: 1 }, { dryRun: true });
    await override(org, 'projects', { policy: 'bill' });
    await editLimit(app, 'free', 'fcu', { limit: 2 });
    await override(org, 'fcu', { limit: 3 });
    await expect.poll(() => heard.at(-1)?.reason).toBe('override');
    expect(heard).toEqual([
      { type: 'limits_changed', organization_id: null, reason: 'catalog' },
      { type: 'limits_changed', organization_id: org.id, reason: 'override' },
    ]);
  });
});
