import { HOUR_MS, MINUTE_MS } from '@/lib/domain/time';

/** Nine attempts over about two days, which outlasts a receiver that breaks on a weekend night. */
const PAUSES_MS = [
  5000,
  MINUTE_MS,
  5 * MINUTE_MS,
  30 * MINUTE_MS,
  2 * HOUR_MS,
  5 * HOUR_MS,
  12 * HOUR_MS,
  24 * HOUR_MS,
];

/** The pause after a failed attempt; undefined when that was the last. */
export function pauseAfter(attempts: number): number | undefined {
  return PAUSES_MS[attempts - 1];
}
