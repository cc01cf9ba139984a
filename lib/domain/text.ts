import { z } from 'zod';
import { BOUNDS } from './bounds';

export const UNSTORABLE_TEXT = 'must not contain a NUL character or half of a surrogate pair';

/** Postgres refuses NUL, and would silently turn a lone surrogate into another character. */
export function isStorable(text: string): boolean {
  return !text.includes('\0') && text.isWellFormed();
}

export function textSchema(maxLength: number = BOUNDS.nameLength): z.ZodString {
  return z
    .string({ error: ({ input }) => (input === undefined ? 'is required' : undefined) })
    .min(1)
    .max(maxLength)
    .refine(isStorable, UNSTORABLE_TEXT);
}

export const idSchema = textSchema(BOUNDS.idLength);
export const nameSchema = z.string().trim().pipe(textSchema());
export const emailSchema = z.email().max(254);
