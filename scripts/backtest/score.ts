import { A_YEAR_AGO } from '@/lib/domain/forecast/history';
import { projectPeriod } from '@/lib/domain/forecast/project-period';
import { sum } from '@/lib/domain/forecast/statistics';
import { calendarPeriod } from '@/lib/domain/periods/period';
import { DAY_MS, monthOf, daysIn } from '@/lib/domain/time';

/** A month counts when the days 56 to 29 before it hold at least this much. */
export const ESTABLISHED = { from: 56, to: 29, units: 1000 };

export interface Series {
  name: string;
  /** The start of its first day. */
  start: Date;
  daily: number[];
}

/** Sums over the forecasts, so that the scores of several series can be added. */
export interface Score {
  forecasts: number;
  /** Absolute errors, as shares of the month's true total. */
  error: number;
  straightLineError: number;
  /** How many times the 80% range held the true total. */
  held: number;
}

export function addScores(scores: Score[]): Score {
  const total = (field: keyof Score): number => sum(scores.map((score) => score[field]));
  return {
    forecasts: total('forecasts'),
    error: total('error'),
    straightLineError: total('straightLineError'),
    held: total('held'),
  };
}

/**
 * Forecasts each whole month's total at the end of each day but the last, with the product's own
 * function and only the days up to then.
 * @param historyDays hides all but this many days from each forecast, though never the month's own
 */
export function scoreSeries({ start, daily }: Series, historyDays = -A_YEAR_AGO.from): Score {
  const startOf = (index: number): Date => new Date(start.getTime() + index * DAY_MS);
  const scores: Score[] = [];
  for (let first = ESTABLISHED.from; first < daily.length; first += 1) {
    if (startOf(first).getUTCDate() !== 1) continue;
    const period = calendarPeriod(monthOf(startOf(first)));
    const length = daysIn(period).length;
    const truth = sum(daily.slice(first, first + length));
    const before = sum(daily.slice(first - ESTABLISHED.from, first - ESTABLISHED.to + 1));
    if (first + length > daily.length || truth === 0 || before < ESTABLISHED.units) continue;

    for (let elapsed = 1; elapsed < length; elapsed += 1) {
      const today = first + elapsed;
      const known = daily.slice(Math.max(0, Math.min(first, today - historyDays)), today);
      const { used, projected, low, high } = projectPeriod(
        { daily: [...known, 0] },
        { now: startOf(today), period },
      );
      scores.push({
        forecasts: 1,
        error: Math.abs(projected - truth) / truth,
        straightLineError: Math.abs((used * length) / elapsed - truth) / truth,
        held: Number(low <= truth && truth <= high),
      });
    }
  }
  return addScores(scores);
}
