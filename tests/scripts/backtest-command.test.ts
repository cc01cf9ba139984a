import { expect, test } from 'vitest';
import { spawnNode } from '@/scripts/spawn';
import { fileForTest } from '@/tests/support/file-for-test';
import { PROJECT_ROOT } from '@/tests/support/postgres';

async function backtest(content) {
  const file = fileForTest('usage.csv', content);
  const run = spawnNode(['--import', 'tsx', 'scripts/backtest.ts', file], PROJECT_ROOT, {});
  return { code: await run.exited, output: run.output() };
}

test('invisible characters split no series, and one that is left out is named', async () => {
  const spellings = ['Acme Co', 'Acme Co\0', '\x1b[32mAcme Co\x1b[0m', 'Acme\tCo'];
  // 100 a day from January to March, of which March alone is scored: 30 forecasts, each exact.
  const rows = Array.from({ length: 90 }, (_, day) => {
    const date = new Date(Date.UTC(2025, 0, day + 1)).toISOString().slice(0, 10);
    return `${spellings[day % spellings.length]},${date},100`;
  });
  const { output } = await backtest(
    ['series,date,quantity', ...rows, 'Amce Co,2025-03-01,5'].join('\n'),
  );
  expect(output).toMatch(/^All +30 +0\.00% +0\.00% /m);
  expect(output).toContain('1 series with too little usage to forecast: "amce co"');
});

test('an unclear encoding is refused with the flag that settles it', async () => {
  const file = Buffer.from('series,date,quantity\n\xd0\xe8\xe1\xe5,2025-01-01,1\n', 'latin1');
  expect(await backtest(file)).toEqual({ code: 1, output: expect.stringContaining('--encoding=') });
});
