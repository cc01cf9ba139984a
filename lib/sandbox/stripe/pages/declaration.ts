import { z } from 'zod';
import { idParamsSchema } from '@/lib/api/params';
import { readBytes } from '@/lib/api/read-input';
import { parseOrThrow } from '@/lib/domain/errors';
import { withSimulator } from '@/lib/sandbox/availability';

/** As at Stripe, a page's address is its only credential. */
export const PAGE = {
  family: 'sandbox',
  access: 'public',
  available: withSimulator,
  params: idParamsSchema,
  response: { contentType: 'text/html' },
} as const;

export const FORM = {
  ...PAGE,
  rawBody: { contentType: 'application/x-www-form-urlencoded' },
} as const;

export async function readForm<T>(request: Request, schema: z.ZodType<T>): Promise<T> {
  const fields = new URLSearchParams((await readBytes(request)).toString());
  return parseOrThrow(schema, Object.fromEntries(fields));
}
