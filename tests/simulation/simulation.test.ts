import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { play, simulate } from './simulate';

/** Set by main.ts, for the long run. */
const long = JSON.parse(process.env.HEADROOM_SIMULATION ?? 'null');

/** Each goes through months of renewals, which takes a while on a busy machine. */
const SLOW = { timeout: 400_000 };

if (long) {
  const seeds = Array.from({ length: long.seeds }, (_, index) => long.firstSeed + index);
  test.for(seeds)(`seed %i, ${long.steps} steps`, { timeout: 0 }, (seed) =>
    simulate(seed, long.steps),
  );
} else {
  // Each seed reaches these outcomes, in which n is any number, within few steps.
  // Changing the actions may call for another.
  test('timing gains a greedy customer little on subscription periods', SLOW, async () => {
    const moves = [
      ...['upgradeAtTheEnd', 'runUpBill', 'voidOne', 'holdAcrossDowngrade', 'outrunWebhook'],
      ...['juggleCap', 'payAtTheEnd', 'declineAndCancel', 'outlastPeriod'],
    ];
    expect([...(await play(1, moves))]).toEqual(
      expect.arrayContaining([
        'timing gains within a day',
        'event BUDGET_HARD_CAP_HIT',
        'event SPEND_LIMIT_REACHED',
        'unheard event accepted for n',
        'settle accepted for n',
        'interim invoice paid',
        'subscription invoice void',
        'status trial',
        'status unpaid',
      ]),
    );
  });

  test('a greedy customer is billed for all that it gets on calendar periods', SLOW, async () => {
    const moves = [
      ...['upgradeAtTheEnd', 'holdAcrossDowngrade', 'finalizeAtOnce', 'voidSome'],
      ...[
        'declineAndCancel',
        'juggleCap',
        'sendWorkDone',
        'sendWorkDone',
        'sendWorkDone',
        'voidOne',
      ],
    ];
    expect([...(await play(3, moves))]).toEqual(
      expect.arrayContaining([
        'customer finalizes early n',
        'filtered void of n with n',
        'subscription invoice void',
        'event accepted waiving n',
      ]),
    );
  });

  test('the product agrees with an independent model through random use', SLOW, async () => {
    expect([...(await simulate(23, 60))]).toEqual(
      expect.arrayContaining([
        'event PAYMENT_REQUIRED',
        'event PERIOD_FINALIZED',
        'event PLAN_QUOTA_EXCEEDED',
        'event SUBSCRIPTION_REQUIRED',
        'operator finalizes early n',
        'void of n with n crediting n',
        'interim invoice open',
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
    expect(imported.filter((source) => !/^\.\/\w+$/.test(source))).toEqual([]);
  });
}
