const SIZE = 128;
const DIGITS = 16;

/**
 * Keeps the lowest digests among a file's rows. Two files that share rows keep the same of those,
 * so their samples tell how much they share, however long the files are.
 */
export function addToSample(sample: string[], digest: string): void {
  const key = digest.slice(0, DIGITS);
  if (key >= ceilingOf(sample) || sample.includes(key)) return;
  sample.push(key);
  sample.sort();
  sample.length = Math.min(sample.length, SIZE);
}

/** Whether more than half of the shorter file's rows are in the other. */
export function mostlyShared(one: string[], other: string[]): boolean {
  // Past either's ceiling, a row may be in that file without being in its sample.
  const comparable = (key: string): boolean => key <= ceilingOf(one) && key <= ceilingOf(other);
  const [a, b] = [one.filter(comparable), other.filter(comparable)];
  return a.filter((key) => b.includes(key)).length * 2 > Math.min(a.length, b.length);
}

function ceilingOf(sample: string[]): string {
  return sample[SIZE - 1] ?? 'g';
}
