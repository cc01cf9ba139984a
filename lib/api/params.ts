import { z } from 'zod';
import { idSchema } from '@/lib/domain/text';

export const idParamsSchema = z.object({ id: idSchema });

/** How many items a page holds. */
export function limitSchema(usual: number, most = 100): z.ZodType<number> {
  return z.coerce.number().int().min(1).max(most).default(usual);
}

export const offsetSchema = z.coerce.number().int().min(0).max(1_000_000_000).default(0);

/** The API calls a page's size `limit`, which in code is an allowance's. */
export function paged<Query extends { limit: number }>({
  limit,
  ...rest
}: Query): Omit<Query, 'limit'> & { pageSize: number } {
  return { ...rest, pageSize: limit };
}
