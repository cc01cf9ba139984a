import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { simulate } from './simulate';

/** Set by main.ts, for the long run. */
const long = JSON.parse(process.env.HEADROOM_SIMULATION ?? 'null');

if (long) {
  const seeds = Array.from({ length: long.seeds }, (_, index) => long.firstSeed + index);
  test.for(seeds)(`seed %i, ${long.steps} steps`, { timeout: 0 }, (seed) =>
    simulate(seed, long.steps),
  );
} else {
  test('the product agrees with an independent model through random use', async () => {
    // A seed that reaches all of these within few steps. Changing the actions calls for another.
    expect([...(await simulate(111, 120))]).toEqual(
      expect.arrayContaining([
        'event BUDGET_HARD_CAP_HIT',
        'event PLAN_QUOTA_EXCEEDED',
        'event SUBSCRIPTION_REQUIRED',
        'event PERIOD_FINALIZED',
        'hold BUDGET_HARD_CAP_HIT',
        'settle accepted',
        'subscribe PAYMENT_FAILED',
        'late payment ok',
        'status trial',
        'status past_due',
        'status unpaid',
        'plan_change invoice paid',
        'usage invoice paid',
      ]),
    );
  });

  test('the model imports nothing from outside its folder', () => {
    const folder = path.join(import.meta.dirname, 'model');
    const sources = fs
      .readdirSync(folder)
      .map((file) => fs.readFileSync(path.join(folder, file), 'utf8'));
    const imported = sources.flatMap((source) =>
      [...source.matchAll(/ from '(.+)'/g)].map((match) => match[1]),
    );
    expect(new Set(imported)).toEqual(new Set(['./terms', './usage']));
  });
}
