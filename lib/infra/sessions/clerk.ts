import type { Role } from '@/lib/domain/roles';
import type { ClerkConfig, Config } from '@/lib/infra/config/config';
import { bearerToken, type SessionProvider } from './types';

const CLERK_ROLES: Record<string, Role> = {
  'org:admin': 'account_admin',
  'org:billing': 'billing',
};

/** Verifies Clerk's token in the handler itself, so that nothing rests on `proxy.ts` having run. */
export async function createClerkSessions(
  clerk: ClerkConfig,
  config: Config,
): Promise<SessionProvider> {
  const { createClerkClient } = await import('@clerk/backend');
  const { publishableKey, secretKey, apiUrl, jwtKey } = clerk;
  const client = createClerkClient({
    publishableKey,
    secretKey,
    apiUrl,
    telemetry: { disabled: true },
  });
  return {
    async authenticate(headers) {
      // Only a JWT can be a session; Clerk would ask its servers about some other tokens.
      const token = bearerToken(headers);
      if (token !== undefined && !token.startsWith('eyJ')) return undefined;
      // As a POST it is verified as it stands. Redirecting to refresh a token is the proxy's job.
      const request = new Request(config.appUrl, { method: 'POST', headers });
      const auth = (await client.authenticateRequest(request, { jwtKey })).toAuth();
      if (!auth?.userId || !isAuthorizedParty(clerk, auth.sessionClaims.azp)) return undefined;
      return {
        userId: auth.userId,
        organizationId: auth.orgId ?? auth.userId,
        organizationName: auth.orgId ? (auth.orgSlug ?? auth.orgId) : 'Personal account',
        role: auth.orgId ? roleOf(auth.orgRole, auth.sessionClaims) : 'account_admin',
        systemAdmin: config.adminUserIds.includes(auth.userId),
      };
    },
  };
}

/** Not the SDK's `authorizedParties`, which cannot let a token with no origin through. */
function isAuthorizedParty(clerk: ClerkConfig, azp: string | undefined): boolean {
  return azp ? clerk.authorizedParties.includes(azp) : clerk.allowMissingAzp;
}

/** Clerk charges for custom roles such as `org:billing`, so a claim can stand in for that one. */
function roleOf(orgRole: string | undefined, claims: Record<string, unknown>): Role {
  return CLERK_ROLES[orgRole ?? ''] ?? (claims.headroom_role === 'billing' ? 'billing' : 'viewer');
}
