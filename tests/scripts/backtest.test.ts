import { expect, test } from 'vitest';
import { readSeries } from '@/scripts/backtest/read-series';
import { addScores, scoreSeries } from '@/scripts/backtest/score';
import { fileForTest } from '@/tests/support/file-for-test';
import { isWeekday, seededRandom } from '@/tests/support/synthetic-usage';

const START = new Date('2025-01-01T00:00:00Z');

function series(days, unitsOn) {
  const daily = Array.from({ length: days }, (_, day) =>
    Math.round(unitsOn(new Date(+START + day * 864e5), day)),
  );
  return { name: '', start: START, daily };
}

function read(content, options?) {
  return readSeries(fileForTest('usage.csv', content), options);
}

test('only whole months after 56 days of history are scored, on each day but the last', () => {
  // January to April 10th: March alone counts.
  expect(scoreSeries(series(100, () => 100))).toEqual({
    forecasts: 30,
    error: 0,
    straightLineError: 0,
    held: 30,
  });
  // 28 × 35 is under 1,000.
  expect(scoreSeries(series(100, () => 35)).forecasts).toBe(0);
});

test('no forecast sees the future', () => {
  // March ends with 3,100 more than any day foretold: 3,100 forecast against a true 6,200.
  const score = scoreSeries(series(90, (_, day) => (day === 89 ? 3200 : 100)));
  expect(score).toMatchObject({ forecasts: 30, error: 30 * 0.5, held: 0 });
});

test('it beats the straight line on each kind of synthetic usage, and its range holds about 80%', () => {
  const random = seededRandom(2026);
  const noise = () => 0.7 + 0.3 * (random() + random());
  const business = (date) => (isWeekday(date) ? 1200 : 600) * noise();
  const kinds = {
    flat: () => 1000 * noise(),
    growing: (date, day) => business(date) * 1.003 ** day,
    weekdaysOnly: (date) => (isWeekday(date) ? 1000 * noise() : 0),
    sparse: () => (random() < 0.2 ? 3000 * noise() : 0),
    spiky: (date) => business(date) * (random() < 0.03 ? 8 : 1),
    steps: (date, day) => business(date) * [1, 3, 1.5][Math.floor(day / 100) % 3],
  };
  const scores = Object.entries(kinds).map(([kind, unitsOn]) => {
    const score = scoreSeries(series(730, unitsOn), 84);
    expect(score.error, kind).toBeLessThan(score.straightLineError);
    return score;
  });
  const { held, forecasts } = addScores(scores);
  expect(held / forecasts).toBeGreaterThan(0.75);
  expect(held / forecasts).toBeLessThan(0.85);
});

test('a file saved by a spreadsheet reads like a clean one', async () => {
  const expected = [{ name: 'café', start: new Date('2026-03-12'), daily: [1200, 0, 35] }];
  expect(await read('series,date,quantity\ncafé,2026-03-12,1200\ncafé,2026-03-14,35\n')).toEqual(
    expected,
  );
  const saved =
    '\ufeffUsage\r\n\r\nQuantity;Date;Series\r\n30;14.03.2026;café\r\n1.200;12.03.2026;café\r\n5;14.03.2026;café\r\n';
  expect(await read(Buffer.from(saved, 'utf16le'))).toEqual(expected);
});

test('what is unclear or wrong is named by line and column', async () => {
  const unclear = 'date,quantity\n03/04/2026,5\n';
  await expect(read(unclear)).rejects.toThrow(/Line 2, column "date".*--date-order/);
  expect((await read(unclear, { dateOrder: 'dmy' }))[0].start).toEqual(new Date('2026-04-03'));
  await expect(read('date,quantity\n2026-04-03,-5\n')).rejects.toThrow(/Line 2.*negative/);
  await expect(read('date,quantity\n2026-04-03,1,200\n')).rejects.toThrow(/Line 2.*more cells/);
  await expect(read('series,date\na,2026-04-03\n')).rejects.toThrow('no column named quantity');
});
