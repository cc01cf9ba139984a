import { timingSafeEqual } from 'node:crypto';
import { sha256 } from '@/lib/infra/secrets';
import { bearerToken } from '@/lib/infra/sessions/types';
import { defineResource, type Context } from '@/lib/services/context';
import { isApiKeySecret, verifyApiKey } from './keys/verify-key';
import { ensureOrganization } from './organizations/ensure-organization';
import type { Caller, SessionCaller } from './caller';

const serviceKeyHash = defineResource('service-key-hash', (ctx) =>
  Buffer.from(sha256(ctx.serviceKey)),
);

/** Undefined when there is no credential, or a wrong one. */
export async function authenticate(ctx: Context, headers: Headers): Promise<Caller | undefined> {
  const token = bearerToken(headers);
  if (token === undefined) return authenticateSession(ctx, headers);
  if (timingSafeEqual(Buffer.from(sha256(token)), serviceKeyHash(ctx))) return { type: 'service' };
  return isApiKeySecret(token) ? verifyApiKey(ctx, token) : authenticateSession(ctx, headers);
}

export async function authenticateSession(
  ctx: Context,
  headers: Headers,
): Promise<SessionCaller | undefined> {
  const identity = await ctx.sessions.authenticate(headers);
  if (!identity) return undefined;
  // Clerk's webhooks may come late or never, so the first request creates the organization.
  await ensureOrganization(ctx, identity.organizationId, identity.organizationName);
  return { type: 'session', ...identity };
}
