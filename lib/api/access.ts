import { AppError, invalidField, notFound, parseOrThrow } from '@/lib/domain/errors';
import { hasRole } from '@/lib/domain/roles';
import { idSchema } from '@/lib/domain/text';
import { bearerToken } from '@/lib/infra/sessions/types';
import { authenticate } from '@/lib/services/accounts/authenticate';
import { isSystemAdmin, isTestKey, mayActFor, type Caller } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import type { Access, Declaration, OrganizationAccess } from './declaration';
import { spendRequest } from './request-rate';

export async function identify(ctx: Context, request: Request): Promise<Caller> {
  const caller = await authenticate(ctx, request.headers);
  if (!caller) {
    throw new AppError(
      'UNAUTHENTICATED',
      request.headers.has('authorization')
        ? 'The credential in the Authorization header is unknown, expired or revoked.'
        : 'Sign in, or send an API key as "Authorization: Bearer <key>".',
    );
  }
  if (bearerToken(request.headers) === undefined) assertSameOrigin(ctx, request);
  spendRequest(ctx, caller);
  return caller;
}

/** A browser sends our cookie with other sites' requests too, but says where each came from. */
export function assertSameOrigin(ctx: Context, { method, headers }: Request): void {
  if (method === 'GET' || method === 'HEAD') return;
  const site = headers.get('sec-fetch-site');
  const origin = headers.get('origin');
  const ownOrigins = [ctx.config.appUrl, `http://${headers.get('host')}`];
  const originIsOwn = origin === null || ownOrigins.includes(origin);
  if (site === null ? originIsOwn : site === 'same-origin' || site === 'none') return;
  throw new AppError('FORBIDDEN', 'A page on another origin may not make this change.');
}

export function authorize(caller: Caller, access: Access): void {
  if (access === 'public') return;
  if (access === 'service') {
    if (caller.type !== 'service') throw forbidden('This route takes the service key.');
  } else if (access === 'admin') {
    if (!isSystemAdmin(caller)) throw forbidden('This route is for system admins.');
  } else if (access.sessionOnly && caller.type !== 'session') {
    throw new AppError('SESSION_REQUIRED', 'This route takes a signed-in user, not a key.');
  } else if (!holdsRole(caller, access)) {
    throw forbidden(`This needs the ${access.role} role or a higher one.`);
  } else if (access.liveOnly && isTestKey(caller)) {
    throw forbidden('A test key never moves money. Use a live key.');
  }
}

function holdsRole(caller: Caller, { role }: OrganizationAccess): boolean {
  return caller.type === 'service' || isSystemAdmin(caller) || hasRole(caller.role, role);
}

function forbidden(message: string): AppError {
  return new AppError('FORBIDDEN', message);
}

/** The API families spell it differently. */
const ORGANIZATION_FIELDS = ['organization_id', 'organizationId', 'orgId'];

/**
 * A request may name an organization in its path, query, body or `X-Organization-Id`. The portal
 * sends the header, so that a stale window cannot act on the organization now active in another.
 */
export async function resolveOrganization(
  ctx: Context,
  caller: Caller,
  declaration: Declaration,
  headers: Headers,
  { params, query, body }: Record<'params' | 'query' | 'body', unknown>,
): Promise<string | undefined> {
  const candidates: unknown[] = [headers.get('x-organization-id')];
  for (const part of [params, query, body]) {
    if (typeof part !== 'object' || part === null) continue;
    for (const field of ORGANIZATION_FIELDS)
      candidates.push((part as Record<string, unknown>)[field]);
  }
  const named = [...new Set(candidates.filter((value) => value !== undefined && value !== null))];
  const ids = named.map((value) => parseOrThrow(idSchema, value, 'organization_id'));
  if (!ids.every((id) => mayActFor(caller, id))) throw notFound('organization');
  if (ids.length > 1) throw invalidField('organization_id', 'names more than one organization');

  const [id] = ids;
  // Metering finds out by itself whether the organization exists, which saves it a query.
  if (id !== undefined && isSystemAdmin(caller) && !declaration.metering) {
    await getOrganization(ctx.db, id);
  }
  if (id !== undefined) return id;
  if (caller.type !== 'service') return caller.organizationId;
  if ((declaration.access as OrganizationAccess).organizationOptional) return undefined;
  throw invalidField('organization_id', 'is required with the service key');
}
