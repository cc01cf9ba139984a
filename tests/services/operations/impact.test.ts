import { beforeAll, describe, expect, test } from 'vitest';
import { useApp } from '@/tests/support/app';
import { edit, editLimit, organizationPath, readCatalog } from '@/tests/support/admin';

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
    ]);
  });

  test('it lists those on the plan with no override of the limit, and saves nothing', async () => {
    const before = await readCatalog(app);
    const impact = await preview('free', 'fcu', { limit: 5000 });
    expect(impact.organizations).toBe(3);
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

  test('another default plan affects those who have no plan of their own', async () => {
    const { body } = await edit(app, 'PUT', '/default-plan', { plan: 'payg' }, { dryRun: true });
    expect(names(body.impact).sort()).toEqual(['Far over', 'On the limit', 'Own policy']);
  });
});
