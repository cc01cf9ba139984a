import { BOUNDS } from '@/lib/domain/bounds';

const EXPONENTS: Record<string, number> = { k: 3, m: 6, b: 9 };

/** A typed count such as "25,000" or "2.5M". Nothing typed is 0; anything unclear is undefined. */
export function readAmount(text: string): number | undefined {
  const trimmed = text.trim().toLowerCase();
  if (trimmed === '') return 0;
  const match = /^(\d+|\d{1,3}(?:[,\s]\d{3})+)(?:(\.\d+)?\s?([kmb]))?$/.exec(trimmed);
  if (!match) return undefined;
  const [, whole = '', fraction = '', suffix = ''] = match;
  const amount = Number(`${whole.replace(/\D/g, '')}${fraction}e${EXPONENTS[suffix] ?? 0}`);
  return Number.isInteger(amount) && amount <= BOUNDS.quantity ? amount : undefined;
}
