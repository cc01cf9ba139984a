import { notFound } from 'next/navigation';
import type { SessionCaller } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { requireViewer } from './viewer';

/** Each admin page calls this itself. To anyone else, the page does not exist. */
export async function requireAdmin(): Promise<{ ctx: Context; viewer: SessionCaller }> {
  const session = await requireViewer();
  if (!session.viewer.systemAdmin) notFound();
  return session;
}
