import { DEMO_COOKIE, type DemoSessions } from '@/lib/infra/sessions/demo';
import type { Identity } from '@/lib/infra/sessions/types';
import type { Context } from '@/lib/services/context';

const COOKIE_SECONDS = 30 * 24 * 3600;

export function issueSession(ctx: Context, identity: Identity): Promise<string> {
  return (ctx.sessions as DemoSessions).issue(identity);
}

/** Lax, so that it is still sent on the way back from a checkout on another site. Null signs out. */
export function sessionCookie(token: string | null): Record<string, string> {
  const maxAge = token === null ? 0 : COOKIE_SECONDS;
  return {
    'set-cookie': `${DEMO_COOKIE}=${token ?? ''}; Path=/; Max-Age=${maxAge}; HttpOnly; SameSite=Lax`,
  };
}
