/** A day's units, or null when the demand is unknown, as when a limit had stopped service. */
export type Observation = number | null;

/** Days count from today: 0 is today, −1 yesterday. Each span is half-open. */
export const RECENT = { from: -84, to: 0 };
/** The six weeks before today's date a year ago, and the eight after. */
export const A_YEAR_AGO = { from: -365 - 42, to: -365 + 56 };

/** How a day compares with an ordinary one, by its distance from today. */
export type Factor = (day: number) => number;

export interface Sample {
  day: number;
  /** The day's factor, which is also how much it can say about the level. */
  weight: number;
  /** What it would have used as an ordinary day. */
  value: number;
}

/** A day on which next to nothing is expected says nothing about the level. */
const MIN_WEIGHT = 0.05;

/** The days before the first usage say nothing about demand. */
export function sinceFirstUse(days: readonly Observation[]): Observation[] {
  const first = days.findIndex(Boolean);
  return first < 0 ? [] : days.slice(first);
}

/** @param to the day after the last of `days` */
export function samplesOf(days: readonly Observation[], to: number, factor: Factor): Sample[] {
  return days.flatMap((units, index) => {
    const day = to - days.length + index;
    const weight = factor(day);
    return units === null || weight <= MIN_WEIGHT ? [] : [{ day, weight, value: units / weight }];
  });
}
