/** What a chart's values are: a count of something, or dollars. */
export type ValueKind = 'count' | 'usd';

const USD = { style: 'currency', currency: 'USD' } as const;
const COMPACT = { notation: 'compact', maximumSignificantDigits: 3 } as const;

const FULL = {
  count: new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 }),
  usd: new Intl.NumberFormat('en-US', { ...USD, roundingMode: 'trunc' }),
};
const SHORT = {
  count: new Intl.NumberFormat('en-US', COMPACT),
  usd: new Intl.NumberFormat('en-US', { ...USD, ...COMPACT }),
};
const day = new Intl.DateTimeFormat('en-US', { month: 'short', day: 'numeric', timeZone: 'UTC' });
const month = new Intl.DateTimeFormat('en-US', {
  month: 'short',
  year: 'numeric',
  timeZone: 'UTC',
});

export function fullValue(value: number | null | undefined, kind: ValueKind): string {
  return typeof value === 'number' ? FULL[kind].format(value) : '–';
}

/** At most six characters, so that one axis width fits every scale. */
export function shortValue(value: number, kind: ValueKind): string {
  return SHORT[kind].format(value);
}

/** "Apr 2" for "2026-04-02" and "Apr 2026" for "2026-04", in any time zone. */
export function dateLabel(key: string): string {
  return (key.length > 7 ? day : month).format(new Date(key));
}

const MAX_STEPS = 6;

/** Round steps from zero that only just cover the values. Recharts' own can waste half the height. */
export function axisTicks(values: number[], kind: ValueKind): number[] {
  const smallest = kind === 'usd' ? 0.01 : 1;
  const low = Math.min(0, ...values);
  const high = Math.max(smallest, ...values);
  const least = Math.max(smallest, (high - low) / MAX_STEPS);
  const magnitude = 10 ** Math.floor(Math.log10(least));
  const step = ([1, 2, 5].find((factor) => factor * magnitude >= least) ?? 10) * magnitude;
  const first = Math.floor(low / step);
  return Array.from(
    { length: Math.ceil(high / step) - first + 1 },
    (_, index) => (first + index) * step,
  );
}
