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
    expect([...(await simulate(2, 60))].sort()).toEqual(
      expect.arrayContaining(['event BUDGET_HARD_CAP_HIT', 'usage invoice paid']),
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
