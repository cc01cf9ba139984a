import { centsToDollars, nanosToCents, nanosToDollars } from './money';

const number = new Intl.NumberFormat('en-US');
const dollars = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD' });
const exactDollars = new Intl.NumberFormat('en-US', {
  style: 'currency',
  currency: 'USD',
  maximumFractionDigits: 9,
});
const date = new Intl.DateTimeFormat('en-US', { dateStyle: 'medium', timeZone: 'UTC' });
const month = new Intl.DateTimeFormat('en-US', { month: 'long', year: 'numeric', timeZone: 'UTC' });

export function formatNumber(value: number): string {
  return number.format(value);
}

export function formatCents(cents: number): string {
  return dollars.format(centsToDollars(cents));
}

/** As an invoice line would show it: rounded down to cents. */
export function formatCharge(nanos: bigint): string {
  return formatCents(nanosToCents(nanos));
}

/** With every digit, as in "$99.99941". */
export function formatExactCharge(nanos: bigint): string {
  return exactDollars.format(nanosToDollars(nanos));
}

/** The same, for an amount as the API gives it: "99.99941". */
export function formatDecimal(decimal: string): string {
  return exactDollars.format(Number(decimal));
}

/** Quoted for the fewest units that cost ten cents or more: "$2.00 per 1M", "$0.10 each". */
export function formatRate(rateNanos: bigint): string {
  const scales = [
    [1n, 'each'],
    [1000n, 'per 1K'],
  ] as const;
  const [units, label] = scales.find(([size]) => nanosToCents(rateNanos * size) >= 10) ?? [
    1_000_000n,
    'per 1M',
  ];
  return `${formatExactCharge(rateNanos * units)} ${label}`;
}

/** "Apr 9, 2026", in UTC. */
export function formatDate(instant: Date): string {
  return date.format(instant);
}

/** "Apr 9, 2026, 14:05 UTC" */
export function formatMoment(instant: Date): string {
  return `${formatDate(instant)}, ${instant.toISOString().slice(11, 16)} UTC`;
}

/** "April 2026" for "2026-04". */
export function formatMonth(key: string): string {
  return month.format(new Date(`${key}-01T00:00:00Z`));
}
