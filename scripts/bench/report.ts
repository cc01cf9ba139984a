import { formatNumber } from '@/lib/domain/format';

export type Target = { atLeast: number } | { atMost: number };

export function whole(value: number): string {
  return formatNumber(Math.round(value));
}

/** Prints one row of the results, as Markdown. A miss is reported, and fails nothing. */
export function report(work: string, measured: string, value: number, target: Target): void {
  const met = 'atLeast' in target ? value >= target.atLeast : value <= target.atMost;
  const wanted = 'atLeast' in target ? `≥ ${target.atLeast}` : `≤ ${target.atMost}`;
  const shown = value >= 100 ? whole(value) : value.toFixed(2);
  console.log(`| ${work} | ${measured} | ${shown} | ${wanted} | ${met ? 'met' : 'MISSED'} |`);
}
