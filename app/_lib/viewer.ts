import { headers } from 'next/headers';
import { redirect } from 'next/navigation';
import { connection } from 'next/server';
import { cache } from 'react';
import { hasRole, type Role } from '@/lib/domain/roles';
import { authenticateSession } from '@/lib/services/accounts/authenticate';
import type { SessionCaller } from '@/lib/services/accounts/caller';
import { currentContext, type Context } from '@/lib/services/context';
import { PATH_HEADER } from './page-headers';

/** For pages. Waiting for a request keeps Next from rendering the page at build time. */
export async function pageContext(): Promise<Context> {
  await connection();
  return currentContext();
}

export const findViewer = cache(async (): Promise<SessionCaller | undefined> => {
  const ctx = await pageContext();
  return authenticateSession(ctx, await headers());
});

/** Each page calls this itself: a layout does not run again for every page beneath it. */
export async function requireViewer(): Promise<{ ctx: Context; viewer: SessionCaller }> {
  const viewer = await findViewer();
  if (!viewer) redirect(signInHref((await headers()).get(PATH_HEADER)));
  return { ctx: await pageContext(), viewer };
}

export function viewerHas(viewer: SessionCaller, role: Role): boolean {
  return viewer.systemAdmin || hasRole(viewer.role, role);
}

export function hasDemoInbox({ config }: Context): boolean {
  return config.authProvider === 'demo' && !config.smtpUrl;
}

/** Clerk reads the same parameter. */
function signInHref(path: string | null): string {
  if (!path || path === '/dashboard') return '/sign-in';
  return `/sign-in?${new URLSearchParams({ redirect_url: path })}`;
}
