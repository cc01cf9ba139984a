import { expect, test } from 'vitest';
import { parseCatalog } from '@/lib/domain/catalog/convert';
import { editWarnings } from '@/lib/domain/catalog/warnings';

const METER = { key: 'runs', name: 'Runs', unit: 'runs', kind: 'monthly', rate_usd: 0.01 };
const FREE = {
  key: 'free',
  name: 'Free',
  monthly_price_cents: 0,
  allowances: { runs: { limit: 5 } },
};
const PRO = { ...FREE, key: 'pro', name: 'Pro', monthly_price_cents: 1000 };

const catalogOf = (plans, meters = [METER]) =>
  parseCatalog({ default_plan: 'free', meters, plans: [FREE, ...plans] });
const runs = (allowance) => ({ allowances: { runs: allowance } });

test.each([
  [{ monthly_price_cents: 49 }, ['fee_too_small']],
  [{ monthly_price_cents: 50 }, []],
  [{ monthly_price_cents: 25, per_seat: true, min_seats: 2 }, []],
  [{ annual_price_cents: 10 }, ['fee_too_small']],
  [{ annual_price_cents: 0 }, ['annual_price']],
  [{ annual_price_cents: 12_001 }, ['annual_price']],
  [{ annual_price_cents: 12_000 }, []],
  [{ name: 'FREE' }, ['same_name']],
  [{ name: 'Free', archived: true }, []],
  [runs({ limit: null, policy: 'bill' }), ['rate_never_charged']],
  [runs({ limit: null, rate_usd: 1 }), ['rate_never_charged']],
  [runs({ limit: null }), []],
  [runs({ limit: 5, policy: 'bill', rate_usd: 0 }), ['billed_at_zero']],
  [runs({ limit: 5, policy: 'bill' }), ['unbounded_usage']],
  [{ ...runs({ limit: 5, policy: 'bill' }), spend_limit_cents: 0 }, []],
  [{ ...runs({ limit: 5, policy: 'bill' }), invoice_threshold_cents: 5000 }, []],
])('changing a plan by %j warns of %j', (change, codes) => {
  const warnings = editWarnings(catalogOf([PRO]), catalogOf([{ ...PRO, ...change }]));
  expect(warnings.map(({ code }) => code)).toEqual(codes);
});

test('a list rate of 0 warns of the plans that bill at it', () => {
  const billed = [{ ...PRO, ...runs({ limit: 5, policy: 'bill' }) }];
  expect(
    editWarnings(catalogOf(billed), catalogOf(billed, [{ ...METER, rate_usd: 0 }])),
  ).toMatchObject([{ code: 'billed_at_zero', field: 'plans.pro.allowances.runs' }]);
});

test('a new plan or meter is told what would be refused', () => {
  const messages = (after) => editWarnings(catalogOf([PRO]), after).map(({ message }) => message);
  expect(messages(catalogOf([PRO, { ...PRO, key: 'max', name: 'Max', allowances: {} }]))).toEqual([
    'Max sets no limit for Runs. That counts as 0, so all such usage is refused.',
  ]);
  expect(messages(catalogOf([PRO], [METER, { ...METER, key: 'jobs', name: 'Jobs' }]))).toEqual([
    'Jobs is refused on Free and Pro until you give it a limit there.',
  ]);
});

test('what was so before is not told again', () => {
  const odd = { ...PRO, annual_price_cents: 0 };
  expect(editWarnings(catalogOf([odd]), catalogOf([{ ...odd, trial_days: 7 }]))).toEqual([]);
});
