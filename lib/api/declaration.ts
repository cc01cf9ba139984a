import type { z } from 'zod';
import type { ErrorCode } from '@/lib/domain/error-codes';
import type { Problem } from '@/lib/domain/errors';
import type { Role } from '@/lib/domain/roles';
import type { Caller } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

export type Family =
  'core' | 'admin' | 'reports' | 'console' | 'account' | 'platform' | 'operations' | 'sandbox';

/** For a route that acts on one organization. */
export interface OrganizationAccess {
  /** The least role that may call it. A system admin always may. */
  role: Role;
  /** Refuses API keys and the service key. */
  sessionOnly?: boolean;
  /** Refuses test keys. Set it on whatever moves money, or changes what may be spent. */
  liveOnly?: boolean;
  /** Lets the service key call it without naming an organization. */
  organizationOptional?: boolean;
}

/** "admin" is a system admin's session or the service key; "service" is the key alone. */
export type Access = 'public' | 'admin' | 'service' | OrganizationAccess;

export interface RouteInput<A extends Access, Params, Query, Body> {
  ctx: Context;
  request: Request;
  caller: A extends 'public' ? undefined : Caller;
  /** Already authorized: the caller's own, or the one that a system admin named. */
  organizationId: A extends { organizationOptional: true }
    ? string | undefined
    : A extends OrganizationAccess
      ? string
      : undefined;
  params: Params;
  query: Query;
  body: Body;
}

/** A body that is not JSON, which the handler reads or writes itself. */
export interface RawContent {
  contentType: string;
}

/** One declaration gives a route its access rule, validation, errors and documentation. */
export interface Declaration<
  A extends Access = Access,
  Params = unknown,
  Query = unknown,
  Body = unknown,
  Output = unknown,
> {
  /** The method and public path, as "DELETE /api/v1/billing/keys/{id}". */
  route: `${Method} /${string}`;
  family: Family;
  summary: string;
  description?: string;
  access: A;
  /** Answers 404 unless this holds, as for sandbox routes outside the sandbox. */
  available?(ctx: Context, request: Request): boolean;
  params?: z.ZodType<Params>;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  rawBody?: RawContent;
  response: z.ZodType<Output> | RawContent;
  /** Of a success; 200 unless given. */
  status?: number;
  /** Beyond those that any route with this access and input can give. */
  errors?: ErrorCode[];
  /**
   * Marks the high-volume routes whose items carry their own ids and are checked one by one:
   * they skip `Idempotency-Key`, the whole-body text check and the request log.
   */
  metering?: boolean;
  /** For a family whose clients expect other codes or statuses. */
  translateError?(problem: Problem): { code: string; status: number };
  handle(
    input: RouteInput<A, Params, Query, Body>,
  ): Promise<NoInfer<Output> | Response> | NoInfer<Output> | Response;
}
