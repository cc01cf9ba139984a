import { monthlyJobs, weekdayRhythm, yearlyLulls } from './calendar';
import { RECENT, samplesOf, sinceFirstUse, type Observation, type Sample } from './history';
import { blocks, clamp, mean, quantile, runningMedian, sum } from './statistics';

/** 80% of a normal distribution lies within this many deviations of its middle. */
const Z_80 = 1.28;
/** A change is a spike until it has lasted three days, which is more than half of this. */
const SPIKE_WIDTH = 5;
/** How many deviations a day may stray from its neighbours before the rest counts as a spike. */
const SPIKE_DEVIATIONS = 1.5;
/** The level moves to each of these spans' means in turn, as far as noise cannot explain the gap. */
const LEVEL_SPANS = [28, 14, 7, 3];
/** Even the steadiest usage is not trusted to move less than this share in two weeks. */
const LEAST_DRIFT = 0.02;
/** Twelve weeks show less than what can happen. This is what makes the range hold 80% of the time. */
const CAUTION = 1.15;

export interface Model {
  /** The units expected on a day; 0 is today. */
  expected(day: number): number;
  /** The 80% range around a `total` that is expected over the next `days`. */
  range(total: number, days: number): { low: number; high: number };
}

/**
 * A day's usage is a level times a weekday and a holiday factor, plus the spikes that recur.
 * @param history whole days, oldest first, ending with yesterday
 */
export function fitModel(history: readonly Observation[], today: Date): Model {
  const recent = sinceFirstUse(history.slice(RECENT.from));
  const rhythm = weekdayRhythm(recent);
  const lull = yearlyLulls(history, rhythm);
  const factor = (day: number): number => rhythm(day) * lull(day);
  const { samples, spikes, noise } = removeSpikes(samplesOf(recent, RECENT.to, factor));
  const spiking = recurringSpikes([...spikes.values()]);
  const variance = noise ** 2 + spiking.variance;
  const level = estimateLevel(samples, variance);
  const drift = estimateDrift(samples, noise);
  const monthly = monthlyJobs(spikes, today);
  // A spike in its second day is not expected to last, but the top of the range allows that it may.
  const surge = Math.max(
    0,
    Math.min(...[-1, -2].map((back) => [...spikes.values()].at(back) ?? 0)),
  );

  return {
    expected: (day) => Math.max(0, (level + spiking.perDay) * factor(day) + monthly(day)),
    range(total, days) {
      const seen = Math.max(1, samples.length);
      const fromNoise = variance * days * (1 + days / seen);
      // The level is about a week stale already, and wanders on from there.
      const fromDrift = (total ** 2 * (drift ** 2 + LEAST_DRIFT ** 2) * (days + 7)) / 14;
      const fromShortHistory = (total / seen) ** 2;
      const either = fromNoise + CAUTION ** 2 * (fromDrift + fromShortHistory);
      return {
        low: total - Z_80 * Math.sqrt(either),
        high:
          total + Math.max(Z_80 * Math.sqrt(either + spiking.rareVariance * days), surge * days),
      };
    },
  };
}

interface Cleaned {
  samples: Sample[];
  /** The units taken off each day; negative where an outage was filled in. */
  spikes: Map<number, number>;
  /** The standard deviation of an ordinary day. */
  noise: number;
}

function removeSpikes(raw: Sample[]): Cleaned {
  const usual = runningMedian(
    raw.map(({ value }) => value),
    SPIKE_WIDTH,
  );
  const gaps = raw.map(({ value }, index) => value - (usual[index] ?? value));
  const noise = quantile(gaps.map(Math.abs), 0.8) / Z_80;
  const spikes = new Map<number, number>();
  const samples = raw.map((sample, index) => {
    const gap = gaps[index] ?? 0;
    const spike = gap - clamp(gap, -SPIKE_DEVIATIONS * noise, SPIKE_DEVIATIONS * noise);
    spikes.set(sample.day, spike * sample.weight);
    return { ...sample, value: sample.value - spike };
  });
  return { samples, spikes, noise };
}

interface Spiking {
  perDay: number;
  variance: number;
  /** What rarer spikes add. They are not expected, but the top of the range allows for them. */
  rareVariance: number;
}

/** Spikes that most fortnights have are no one-offs: for sparse usage they are all there is. */
function recurringSpikes(spikes: number[]): Spiking {
  const spans = blocks(spikes, clamp(Math.floor(spikes.length / 3), 1, 14));
  const variances = spans.map((span) => mean(span.map((spike) => Math.max(0, spike) ** 2)));
  const variance = quantile(variances, 0.5);
  const secondLargest = variances.toSorted((a, b) => a - b).at(-2) ?? variance;
  return {
    perDay: Math.max(0, quantile(spans.map(mean), 0.5)),
    variance,
    rareVariance: secondLargest - variance,
  };
}

function estimateLevel(samples: Sample[], variance: number): number {
  return LEVEL_SPANS.filter((span) => span < samples.length).reduce((level, span) => {
    const gap = weightedMean(samples.slice(-span)) - level;
    // A gap of two standard errors moves the level half-way.
    const believed = gap ** 2 / (gap ** 2 + (2 ** 2 * variance) / span);
    return level + gap * (believed || 0);
  }, weightedMean(samples));
}

/** By what share the level has typically moved in two weeks, beyond what noise explains. */
function estimateDrift(samples: Sample[], noise: number): number {
  const weeks = blocks(samples, 7).map(weightedMean);
  const moves = weeks.slice(2).map((later, index) => {
    const earlier = weeks[index] ?? later;
    const beyondNoise = Math.sqrt(Math.max(0, (later - earlier) ** 2 - (2 * noise ** 2) / 7));
    return beyondNoise / ((later + earlier) / 2) || 0;
  });
  return mean(moves);
}

function weightedMean(samples: Sample[]): number {
  const weights = sum(samples.map(({ weight }) => weight));
  return weights > 0 ? sum(samples.map(({ value, weight }) => value * weight)) / weights : 0;
}
