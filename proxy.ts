import { clerkMiddleware } from '@clerk/nextjs/server';
import {
  NextResponse,
  type NextFetchEvent,
  type NextMiddleware,
  type NextRequest,
} from 'next/server';
import { contentSecurityPolicy } from '@/app/_lib/content-security-policy';
import { NONCE_HEADER, PATH_HEADER } from '@/app/_lib/page-headers';
import { bearerToken } from '@/lib/infra/sessions/types';
import { currentContext } from '@/lib/services/context';

/** Pages only. API routes authenticate by themselves, and metering must not pay for this hop. */
export const config = {
  matcher:
    '/((?!api/|v1/|billing/|platform/|_next/|favicon\\.ico$|icon\\.svg$|apple-touch-icon\\.png$).*)',
};

/** Lets no one in and keeps no one out: each page verifies the session itself. */
export default function proxy(
  request: NextRequest,
  event: NextFetchEvent,
): ReturnType<NextMiddleware> {
  const { clerk, appUrl } = currentContext().config;
  // A bearer token is never refreshed, and some kinds would make Clerk call its servers.
  if (!clerk || bearerToken(request.headers)) return toPage(request);
  // Clerk builds its return address from these, and a reverse proxy may send neither.
  const { host, protocol } = new URL(appUrl);
  request.headers.set('x-forwarded-host', host);
  request.headers.set('x-forwarded-proto', protocol.slice(0, -1));
  return clerkMiddleware(async (auth) => toPage(request, await (await auth()).getToken()), {
    publishableKey: clerk.publishableKey,
    jwtKey: clerk.jwtKey,
    apiUrl: clerk.apiUrl,
    // With any list Clerk refuses a token that names no origin. Pages check the list either way.
    authorizedParties: clerk.allowMissingAzp ? undefined : clerk.authorizedParties,
    signInUrl: '/sign-in',
  })(request, event);
}

function toPage(request: NextRequest, sessionToken?: string | null): NextResponse {
  const nonce = btoa(crypto.randomUUID());
  const policy = contentSecurityPolicy(currentContext().config, nonce);
  const headers = new Headers(request.headers);
  // Next reads the nonce for its own scripts from the request's copy of the policy.
  headers.set('content-security-policy', policy);
  headers.set(NONCE_HEADER, nonce);
  headers.set(PATH_HEADER, request.nextUrl.pathname + request.nextUrl.search);
  // After a handshake or a refresh, the request's cookie still holds the expired token.
  if (sessionToken) headers.set('authorization', `Bearer ${sessionToken}`);

  const response = NextResponse.next({ request: { headers } });
  response.headers.set('content-security-policy', policy);
  response.headers.set('x-content-type-options', 'nosniff');
  response.headers.set('x-frame-options', 'DENY');
  response.headers.set('referrer-policy', 'strict-origin-when-cross-origin');
  response.headers.set('permissions-policy', 'camera=(), microphone=(), geolocation=()');
  if (currentContext().config.appUrl.startsWith('https:')) {
    response.headers.set('strict-transport-security', 'max-age=31536000');
  }
  return response;
}
