import { randomUUID } from 'node:crypto';
import { AppError, notFound, parseOrThrow } from '@/lib/domain/errors';
import { currentContext, type Context } from '@/lib/services/context';
import { authorize, identify, resolveOrganization } from './access';
import { withCommonHeaders } from './common-headers';
import type { Access, Declaration } from './declaration';
import { errorResponse } from './error-response';
import { honourIdempotencyKey } from './idempotency-key';
import { assertStorable, readJson, readQuery } from './read-input';

const METERING_DEADLINE_MS = 20_000;

interface NextArguments {
  params: Promise<Record<string, string | string[]> | undefined>;
}

export interface RouteHandler {
  (request: Request, next: NextArguments): Promise<Response>;
  declaration: Declaration;
}

export function defineRoute<
  const A extends Access,
  Params = undefined,
  Query = undefined,
  Body = undefined,
  Output = never,
>(typed: Declaration<A, Params, Query, Body, Output>): RouteHandler {
  const declaration = typed as unknown as Declaration;
  const handler = async (request: Request, next: NextArguments): Promise<Response> => {
    const ctx = currentContext();
    const requestId = randomUUID();
    const startedMs = performance.now();
    const answering = answer(ctx, declaration, request, next);
    const response = await (declaration.metering ? withDeadline(answering) : answering).catch(
      (error: unknown) => errorResponse(ctx, declaration, error, requestId),
    );

    const { route } = declaration;
    const { status } = response;
    const durationMs = performance.now() - startedMs;
    ctx.metrics.requestSeconds.observe({ route, status }, durationMs / 1000);
    const level = declaration.metering || declaration.family === 'operations' ? 'debug' : 'info';
    ctx.log[level]({ requestId, route, status, durationMs: Math.round(durationMs) }, 'request');
    return withCommonHeaders(response, requestId);
  };
  return Object.assign(handler, { declaration });
}

/** A database that hangs must not hang the operator's product. The event's id makes a retry safe. */
function withDeadline(answering: Promise<Response>): Promise<Response> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      const message = 'No decision was reached in time. Send the same request again.';
      reject(new AppError('SERVICE_UNAVAILABLE', message, { retryAfterSeconds: 1 }));
    }, METERING_DEADLINE_MS);
    void answering.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

async function answer(
  ctx: Context,
  declaration: Declaration,
  request: Request,
  next: NextArguments,
): Promise<Response> {
  if (declaration.available?.(ctx, request) === false) throw notFound('route');
  const { access } = declaration;
  const caller = access === 'public' ? undefined : await identify(ctx, request);
  if (caller) authorize(caller, access);

  const raw = {
    params: (await next.params) ?? {},
    query: readQuery(request),
    body: declaration.body && (await readJson(request)),
  };
  assertStorable(raw.params);
  assertStorable(raw.query);
  if (!declaration.metering) assertStorable(raw.body);
  const organizationId =
    caller && typeof access === 'object'
      ? await resolveOrganization(ctx, caller, declaration, request.headers, raw)
      : undefined;
  const input = {
    ctx,
    request,
    caller,
    organizationId,
    params: declaration.params && parseOrThrow(declaration.params, raw.params, 'path'),
    query: declaration.query && parseOrThrow(declaration.query, raw.query, 'query'),
    body: declaration.body && parseOrThrow(declaration.body, raw.body),
  };

  const { result, replayed } = await honourIdempotencyKey(declaration, input, raw, async () =>
    declaration.handle(input),
  );
  if (result instanceof Response) return result;
  const response = Response.json(result, { status: declaration.status ?? 200 });
  if (replayed) response.headers.set('idempotent-replayed', 'true');
  return response;
}
