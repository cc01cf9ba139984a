export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** 0 for no values. */
export function mean(values: readonly number[]): number {
  return values.length === 0 ? 0 : sum(values) / values.length;
}

/** The value that `share` of the others lie below, the lower one at a tie; 0 for no values. */
export function quantile(values: readonly number[], share: number): number {
  return Float64Array.from(values).sort()[Math.ceil((values.length - 1) * share - 0.5)] ?? 0;
}

/** 0 for no values. */
export function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? 0) + (sorted[Math.ceil(middle)] ?? 0)) / 2;
}

/**
 * The median of the `width` values around each, or of the nearest `width` at either end. It keeps
 * a step where it is, and drops whatever lasts less than half the width.
 */
export function runningMedian(values: readonly number[], width: number): number[] {
  return values.map((_, index) => {
    const from = clamp(index - Math.floor(width / 2), 0, Math.max(0, values.length - width));
    return median(values.slice(from, from + width));
  });
}

/** Whole runs of `size`, oldest first, of which the last ends where the values do. */
export function blocks<Value>(values: readonly Value[], size: number): Value[][] {
  const first = values.length % size;
  return Array.from({ length: Math.floor(values.length / size) }, (_, index) =>
    values.slice(first + index * size, first + (index + 1) * size),
  );
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}
