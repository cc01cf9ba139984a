import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mergeCatalogs } from '@/lib/domain/catalog/merge';
import { parseCatalog, toDocument } from '@/lib/domain/catalog/convert';
import { checkCatalog } from '@/lib/services/operations/doctor/check-catalog';
import { CATALOG, edit, editItem, readCatalog, sentences } from '@/tests/support/admin';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';

const planOf = (catalog, key) => catalog.plans.find((plan) => plan.key === key);
const storedPlan = async (app, key) => planOf((await readCatalog(app)).catalog, key);

async function apply(app, file, query = '') {
  const { version } = await readCatalog(app);
  return (await app.service.put(`${CATALOG}?version=${version}&${query}`, file)).body;
}

describe('a file that was exported before others made changes', () => {
  async function overtakenFile() {
    const app = await appForTest();
    const file = (await app.service.get(`${CATALOG}/export`)).body;
    await editItem(app, 'plans/pro', { monthly_price_cents: 5900 });
    await edit(app, 'POST', '/plans', { key: 'studio', name: 'Studio', monthly_price_cents: 2500 });
    planOf(file, 'pro').trial_days = 7;
    return { app, file };
  }

  test('names their changes and keeps them, until told to undo them', async () => {
    const { app, file } = await overtakenFile();
    const answer = await apply(app, file);
    expect(sentences(answer)).toEqual(['Pro · Trial days: 0 → 7']);
    expect(sentences({ changes: answer.others })).toEqual([
      'Pro · Monthly price: $49.00 → $59.00',
      'Studio: null → added as a new plan',
    ]);
    expect(answer.others[0]).toMatchObject({
      by: "The operator's backend",
      conflict: false,
      kept: true,
    });
    expect(await storedPlan(app, 'pro')).toMatchObject({
      monthly_price_cents: 5900,
      trial_days: 7,
    });

    planOf(file, 'pro').monthly_price_cents = 6900;
    expect((await apply(app, file)).others[0]).toMatchObject({
      conflict: true,
      yours: '$69.00',
      kept: true,
    });
    expect(sentences(await apply(app, file, 'overwrite=conflicts'))).toEqual([
      'Pro · Monthly price: $59.00 → $69.00',
    ]);
    expect(await storedPlan(app, 'studio')).toBeDefined();

    expect((await apply(app, file, 'overwrite=all')).others).toMatchObject([{ kept: false }]);
    expect({ ...(await readCatalog(app)).catalog, exported_from: file.exported_from }).toEqual(
      file,
    );
  });

  test.each([
    ['that names no origin', undefined, []],
    ["of another installation's", { version: 1, checksum: 'other' }, ['foreign_file']],
    ['of a version that never was', { version: 99, checksum: 'other' }, ['foreign_file']],
  ])('one %s replaces the whole catalog', async (_, exported_from, warnings) => {
    const { app, file } = await overtakenFile();
    const answer = await apply(app, { ...file, exported_from });
    expect(answer.warnings.map(({ code }) => code)).toEqual(warnings);
    expect(await storedPlan(app, 'studio')).toBeUndefined();
    expect((await storedPlan(app, 'pro')).monthly_price_cents).toBe(4900);
  });

  test('it can be edited and applied again and again, and take back its own changes', async () => {
    const { app, file } = await overtakenFile();
    for (const days of [7, 30, 0]) {
      planOf(file, 'pro').trial_days = days;
      expect((await apply(app, file)).others).toHaveLength(2);
      expect(await storedPlan(app, 'pro')).toMatchObject({
        trial_days: days,
        monthly_price_cents: 5900,
      });
    }
  });
});

describe('a form that was opened before others made changes', () => {
  const app = useApp();

  test('saves its own changes beside theirs, and is stopped by a real conflict', async () => {
    const { version, catalog } = await readCatalog(app);
    await editItem(app, 'plans/pro', { name: 'Professional' });
    await edit(app, 'DELETE', '/meters/storage_mb');
    const put = (change, query = '') =>
      app.service.put(`${CATALOG}/plans/pro?based_on=${version}&${query}`, {
        ...planOf(catalog, 'pro'),
        ...change,
      });

    expect(sentences((await put({ trial_days: 3 })).body)).toEqual([
      'Professional · Trial days: 0 → 3',
    ]);
    expect(outcome(await put({ name: 'Plus' }))).toBe('409 EDIT_CONFLICT');
    const { others } = (await put({ name: 'Plus' }, 'dry_run=true')).body;
    expect(others.filter(({ conflict }) => conflict)).toMatchObject([
      { after: 'Professional', yours: 'Plus' },
    ]);
    await put({ name: 'Plus' }, 'overwrite=conflicts');
    expect(await storedPlan(app, 'pro')).toMatchObject({ name: 'Plus', trial_days: 3 });

    const copy = { ...planOf(catalog, 'scale'), key: 'copy' };
    expect(outcome(await app.service.post(`${CATALOG}/plans?based_on=${version}`, copy))).toBe(
      '200',
    );
    expect((await storedPlan(app, 'copy')).allowances).not.toHaveProperty('storage_mb');
  });
});

test('merging takes each side whole where the other changed nothing, in its order', () => {
  const plan = (key) => fc.record({ key: fc.constant(key), trial_days: fc.nat(2) });
  const catalog = fc
    .shuffledSubarray(['a', 'b', 'c', 'd'])
    .chain((keys) => fc.tuple(...keys.map(plan)))
    .map((plans) =>
      parseCatalog({
        default_plan: 'free',
        meters: [{ key: 'runs', name: 'Runs', unit: 'runs', kind: 'monthly' }],
        plans: [{ key: 'free' }, ...plans].map((each) => ({
          ...each,
          name: each.key,
          monthly_price_cents: 0,
        })),
      }),
    );
  fc.assert(
    fc.property(catalog, catalog, catalog, (base, one, other) => {
      const merged = (yours, stored, keep) =>
        toDocument(mergeCatalogs({ base, yours, stored }, () => keep));
      expect(merged(one, base, true)).toEqual(toDocument(one));
      expect(merged(base, other, true)).toEqual(toDocument(other));
      expect(merged(one, other, false)).toEqual(toDocument(one));
    }),
  );
});

test('the doctor names each plan that bills usage with no limit of the operator', async () => {
  const app = await appForTest();
  const unbounded = {
    spend_limit_cents: null,
    trial_spend_limit_cents: null,
    invoice_threshold_cents: null,
  };
  for (const key of ['payg', 'starter', 'pro', 'scale'])
    await editItem(app, `plans/${key}`, { spend_limit_cents: 100_000 });
  expect(await checkCatalog(app.ctx)).toMatchObject([{ level: 'ok' }]);
  await editItem(app, 'plans/pro', unbounded);
  expect(await checkCatalog(app.ctx)).toMatchObject([
    { level: 'warning', detail: expect.stringMatching(/^Pro bills usage/) },
  ]);
});
