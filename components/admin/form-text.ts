import { rateSchema } from '@/lib/domain/catalog/document';
import { formatExactCharge, formatNumber, formatRate } from '@/lib/domain/format';
import { centsToDollars } from '@/lib/domain/money';
import { unitRateNanos, type Price } from '@/lib/domain/pricing/price';

// Forms hold what was typed as text. Their fields' patterns admit only what these can read.

const GROUPED = String.raw`(\d+|\d{1,3}(,\d{3})+)`;

export const COUNT_FIELD = {
  inputMode: 'numeric',
  pattern: String.raw`\s*${GROUPED}\s*`,
  title: 'A whole number, such as 25,000',
} as const;

export const PRICE_FIELD = {
  prefix: '$',
  inputMode: 'decimal',
  pattern: String.raw`\s*${GROUPED}(\.\d{1,2})?\s*`,
  title: 'Dollars and cents, such as 49.00',
} as const;

export const RATE_FIELD = {
  prefix: '$',
  inputMode: 'decimal',
  pattern: String.raw`\s*${GROUPED}(\.\d{1,9})?\s*`,
  title: 'Dollars with up to nine decimals, such as 0.000002',
} as const;

/**
 * Null when empty. What is no number stays text for the API to refuse: NaN would be sent as null,
 * which means unlimited.
 */
export function readNumber(text: string): number | string | null {
  if (text.trim() === '') return null;
  const value = Number(text.replaceAll(',', ''));
  return Number.isFinite(value) ? value : text;
}

export function readCents(text: string): number | string | null {
  const dollars = readNumber(text);
  return typeof dollars === 'number' ? Math.round(dollars * 100) : dollars;
}

export function countText(value: number | null | undefined): string {
  return typeof value === 'number' ? formatNumber(value) : '';
}

export function priceText(cents: number | null): string {
  return cents === null ? '' : centsToDollars(cents).toFixed(2);
}

export function rateText(price: Price | null | undefined): string {
  return price ? formatExactCharge(unitRateNanos(price)).slice(1) : '';
}

/** "That is $2.00 per 1M." for a rate being typed, since a row of zeros is easy to get wrong. */
export function rateReading(text: string): string {
  const { data } = rateSchema.safeParse(readNumber(text));
  return data ? `That is ${formatRate(data)}.` : '';
}

/** The list with one item moved up (-1) or down (1). */
export function moved<Item>(items: Item[], index: number, step: number): Item[] {
  return items.toSpliced(index, 1).toSpliced(index + step, 0, ...items.slice(index, index + 1));
}
