import { notFound } from 'next/navigation';
import type { z } from 'zod';
import type { SessionCaller } from '@/lib/services/auth/caller';
import type { Context } from '@/lib/services/context';
import { firstValues, type SearchParams } from './search-params';
import { requireViewer } from './viewer';

/** Each admin page calls this itself. To anyone else, the page does not exist. */
export async function requireAdmin(): Promise<{ ctx: Context; viewer: SessionCaller }> {
  const session = await requireViewer();
  if (!session.viewer.systemAdmin) notFound();
  return session;
}

/** Reads the address with its API route's schema. What that would refuse is no page. */
export async function pageQuery<Query>(
  schema: z.ZodType<Query>,
  params: SearchParams,
): Promise<Query> {
  const given = Object.entries(await firstValues(params)).filter(([, value]) => value !== '');
  return schema.safeParse(Object.fromEntries(given)).data ?? notFound();
}
