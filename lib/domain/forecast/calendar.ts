import { DAY_MS } from '@/lib/domain/time';
import { A_YEAR_AGO, samplesOf, sinceFirstUse, type Factor, type Observation } from './history';
import { blocks, clamp, mean, median, runningMedian } from './statistics';

const WEEK = [0, 1, 2, 3, 4, 5, 6];
/** Weekday medians that hold less of the usage than this are scattered days, not a rhythm. */
const MIN_RHYTHM_SHARE = 0.6;
/** A lull lasts from three days to four weeks: more than half the one width, less than half the other. */
const [LULL_WIDTH, SEASON_WIDTH] = [5, 57];
const DEEPEST_LULL = 0.7;

/** Each weekday's median share of its week, flattened as far as chance alone could explain it. */
export function weekdayRhythm(recent: readonly Observation[]): Factor {
  const weeks = blocks(recent, 7).flatMap((week) => {
    const known = week.filter((units) => units !== null);
    const average = mean(known);
    return known.length === 7 && average > 0 ? [known.map((units) => units / average)] : [];
  });
  const medians = WEEK.map((day) => median(weeks.map((week) => week[day] ?? 0)));
  if (weeks.length < 2 || mean(medians) < MIN_RHYTHM_SHARE) return () => 1;

  const swings = medians.map((share) => share / mean(medians) - 1);
  const scatter = mean(
    weeks.flatMap((week) => week.map((share, day) => Math.abs(share - (medians[day] ?? 0)))),
  );
  const byChance = (2 * scatter ** 2) / weeks.length;
  const trust = clamp(1 - byChance / mean(swings.map((swing) => swing ** 2)), 0, 1) || 0;
  return (day) => 1 + trust * (swings.at(day % 7) ?? 0);
}

/**
 * Holidays, as the organization itself took them: dates on which usage fell well below the weeks
 * on both sides a year ago. No calendar is built in, since each business has its own.
 */
export function yearlyLulls(history: readonly Observation[], rhythm: Factor): Factor {
  const then = sinceFirstUse(history.slice(A_YEAR_AGO.from, A_YEAR_AGO.to));
  const samples = samplesOf(then, A_YEAR_AGO.to, rhythm);
  const values = samples.map(({ value }) => value);
  const season = runningMedian(values, SEASON_WIDTH);
  const shortfall = (value: number, index: number): number =>
    season[index] ? 1 - value / season[index] : 0;
  const scatter = median(values.map(shortfall).map(Math.abs));
  const depths = runningMedian(values, LULL_WIDTH).map(shortfall);
  const byDay = new Map(samples.map(({ day }, index) => [day + 365, depths[index] ?? 0]));
  return (day) => {
    const depth = Math.min(byDay.get(day) ?? 0, DEEPEST_LULL);
    return depth > 2 * scatter ? 1 - depth : 1;
  };
}

/**
 * The units of a job that runs once a month: a spike that fell on the same date in each of the
 * last two months.
 * @param spikes the units by which each recent day stood out
 */
export function monthlyJobs(
  spikes: ReadonlyMap<number, number>,
  today: Date,
): (day: number) => number {
  const [year, month, date] = [today.getUTCFullYear(), today.getUTCMonth(), today.getUTCDate()];
  const distance = (monthsBack: number, dayOfMonth: number): number =>
    (Date.UTC(year, month - monthsBack, dayOfMonth) - Date.UTC(year, month, date)) / DAY_MS;
  return (day) => {
    const isLast = day + 1 === distance(-1, 1);
    const earlier = [1, 2].map((back) =>
      isLast ? distance(back - 1, 0) : distance(back, date + day),
    );
    return Math.min(...earlier.map((then) => spikes.get(then) ?? 0));
  };
}
