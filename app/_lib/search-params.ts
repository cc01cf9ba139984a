import { notFound } from 'next/navigation';
import type { z } from 'zod';

export type SearchParams = Promise<Record<string, string | string[] | undefined>>;

/** Of a parameter that is given twice, the first counts. */
export async function firstValues(
  params: SearchParams,
): Promise<Record<string, string | undefined>> {
  return Object.fromEntries(
    Object.entries(await params).map(([name, value]) => [name, [value].flat()[0]]),
  );
}

/** Reads the address with its API route's schema. What that would refuse is no page. */
export async function pageQuery<Query>(
  schema: z.ZodType<Query>,
  params: SearchParams,
): Promise<Query> {
  const given = Object.entries(await firstValues(params)).filter(([, value]) => value !== '');
  return schema.safeParse(Object.fromEntries(given)).data ?? notFound();
}
