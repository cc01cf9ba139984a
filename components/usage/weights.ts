import type { Meter, Operation } from '@/lib/domain/catalog/types';
import { formatNumber } from '@/lib/domain/format';

/** Lightest first. None when all count as 1, since the unit then speaks for itself. */
export function weightedOperations({ operations }: Meter): Operation[] {
  const offered = operations.filter(({ archived }) => !archived);
  if (offered.every(({ weight }) => weight === 1)) return [];
  return offered.toSorted((a, b) => a.weight - b.weight);
}

/** Explains a unit of the operator's own making by what the operations count. */
export function explainUnit(meter: Meter): string | undefined {
  const operations = weightedOperations(meter);
  const [lightest, heaviest] = [operations[0], operations.at(-1)];
  if (!lightest || !heaviest) return undefined;
  const example = ({ name, weight }: Operation): string => `${formatNumber(weight)} for “${name}”`;
  const range =
    lightest.weight === heaviest.weight
      ? `${formatNumber(lightest.weight)} for each operation`
      : `from ${example(lightest)} to ${example(heaviest)}`;
  return `Work is counted in ${meter.unit}, ${range}.`;
}
