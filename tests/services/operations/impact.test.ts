import { beforeAll, describe, expect, test } from 'vitest';
import { appForTest, useApp } from '@/tests/support/app';
import {
  edit,
  editItem,
  editLimit,
  organizationPath,
  readCatalog,
  subscribe,
} from '@/tests/support/admin';

describe('whom a limit would put over', () => {
  const app = useApp();
  const preview = async (plan, meter, fields) =>
    (await editLimit(app, plan, meter, fields, { dryRun: true })).body.impact;
  const names = ({ over_limit }) => over_limit.map(({ name }) => name);

  async function organization(name, plan, usage, override?) {
    const org = await app.createOrganization({ name, plan });
    if (override) await app.service.put(`${organizationPath(org)}/allowances/fcu`, override);
    for (const [meter, quantity, fields] of usage)
      expect((await org.track(meter, quantity, fields)).status).toBe(200);
  }

  beforeAll(async () => {
    await app.setClock('2026-04-30T12:00:00Z');
    await organization('Last month', null, [
      ['fcu', 9000],
      ['messages', 40],
      ['projects', 3],
    ]);
    await app.setClock('2026-05-01T12:00:00Z');
    await organization('Far over', null, [
      ['fcu', 9000],
      ['messages', 30],
    ]);
    await organization('Just over', 'free', [['fcu', 5001]]);
    await organization('On the limit', null, [['fcu', 5000]]);
    await organization('Own limit', null, [['fcu', 9000]], { limit: 10_000 });
    await organization('No limit', null, [['fcu', 9000]], { limit: null });
    await organization('Own policy', null, [['fcu', 6000]], { policy: 'warn' });
    await organization('Other plan', 'starter', [
      ['fcu', 1_500_000],
      ['transactions', 7],
      ['llm_tokens', 30, { operation: 'chat' }],
      ['llm_tokens', 4],
      ['api_requests', 2, { operation: '/v1/run' }],
    ]);
  });

  test('it lists those on the plan with no override of the limit, and saves nothing', async () => {
    const before = await readCatalog(app);
    const impact = await preview('free', 'fcu', { limit: 5000 });
    expect(impact.organizations).toBe(4);
    expect(impact.over_limit).toMatchObject([
      {
        name: 'Far over',
        meter: 'fcu',
        used: 9000,
        limit: 5000,
        policy: 'hard_limit',
        already_over: false,
      },
      { name: 'Own policy', used: 6000, policy: 'warn' },
      { name: 'Just over', used: 5001 },
      { name: 'On the limit', used: 5000 },
    ]);
    expect(await readCatalog(app)).toEqual(before);
  });

  test("a daily meter counts today's use, and a gauge its level", async () => {
    expect(names(await preview('free', 'messages', { limit: 20 }))).toEqual(['Far over']);
    expect(names(await preview('free', 'projects', { limit: 2 }))).toEqual(['Last month']);
  });

  test('a limit where there was none, and a harder policy, count too', async () => {
    expect(names(await preview('starter', 'transactions', { limit: 0 }))).toEqual(['Other plan']);
    expect((await preview('starter', 'fcu', { policy: 'hard_limit' })).over_limit).toMatchObject([
      { name: 'Other plan', policy: 'hard_limit', already_over: true },
    ]);
  });

  test('raising a limit affects nobody, even one who is still over it', async () => {
    expect(await preview('starter', 'fcu', { limit: 1_200_000 })).toEqual({
      organizations: 0,
      over_limit: [],
    });
  });

  test('archiving a meter or operation lists those who used it lately, whatever their terms', async () => {
    const closing = async (meter, change) =>
      (await editItem(app, `meters/${meter}`, change, { dryRun: true })).body.impact;
    expect((await closing('messages', { archived: true })).over_limit).toMatchObject([
      { name: 'Last month', used: 40, closed: true },
      { name: 'Far over', used: 30, closed: true },
    ]);
    expect((await closing('fcu', { archived: true })).organizations).toBe(8);
    expect(names(await closing('projects', { archived: true }))).toEqual(['Last month']);
    expect(names(await closing('storage_mb', { archived: true }))).toEqual([]);

    const archive = (index) => (meter) => (meter.operations[index].archived = true);
    expect((await closing('llm_tokens', archive(0))).over_limit).toMatchObject([{ used: 30 }]);
    expect(names(await closing('llm_tokens', archive(1)))).toEqual([]);
    expect(names(await closing('api_requests', { any_operation: false }))).toEqual(['Other plan']);
  });

  test('another default plan affects those who have no plan of their own', async () => {
    const { body } = await edit(app, 'PUT', '/default-plan', { plan: 'payg' }, { dryRun: true });
    expect(names(body.impact).sort()).toEqual(['Far over', 'On the limit', 'Own policy']);
  });
});

test('a limit is judged as each organization has it: by seats, and without an expired override', async () => {
  const app = await appForTest();
  const allowances = { fcu: { limit: 100, per_seat: true } };
  await edit(app, 'POST', '/plans', {
    key: 'team',
    name: 'Team',
    monthly_price_cents: 1000,
    per_seat: true,
    allowances,
  });
  const team = await app.createOrganization({ name: 'Three seats' });
  await subscribe(app, team, { planKey: 'team', seats: 3 });
  await team.track('fcu', 240);
  const rows = async (plan, fields) =>
    (await editLimit(app, plan, 'fcu', fields, { dryRun: true })).body.impact.over_limit;
  expect(await rows('team', { limit: 81 })).toEqual([]);
  expect(await rows('team', { limit: 80 })).toMatchObject([{ used: 240, limit: 240 }]);
  expect(await rows('team', { per_seat: false })).toMatchObject([{ used: 240, limit: 100 }]);

  const lifted = await app.createOrganization();
  const expires_at = new Date(app.ctx.clock.now().getTime() + 60_000);
  await app.service.put(`${organizationPath(lifted)}/allowances/fcu`, { limit: null, expires_at });
  await lifted.track('fcu', 9000);
  expect(await rows('free', { limit: 5000 })).toEqual([]);
  await app.setClock(expires_at.toISOString());
  expect(await rows('free', { limit: 5000 })).toMatchObject([{ used: 9000, limit: 5000 }]);
});
