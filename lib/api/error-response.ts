import { statusOf } from '@/lib/domain/error-codes';
import { AppError, type Problem } from '@/lib/domain/errors';
import { isTransientDatabaseError } from '@/lib/infra/database/errors';
import type { Context } from '@/lib/services/context';
import type { Declaration } from './declaration';

const DATABASE_AWAY: Problem = {
  code: 'SERVICE_UNAVAILABLE',
  message: 'The database is unavailable. Send the same request again shortly.',
  retryAfterSeconds: 1,
};

const OUR_FAULT: Problem = { code: 'INTERNAL_ERROR', message: 'Something went wrong on our side.' };

export function errorResponse(
  ctx: Context,
  { route, translateError }: Pick<Declaration, 'route' | 'translateError'>,
  error: unknown,
  requestId: string,
): Response {
  const problem = problemOf(error);
  if (statusOf(problem.code) >= 500) {
    ctx.log[problem === OUR_FAULT ? 'error' : 'warn'](
      { requestId, route, err: error },
      problem.code,
    );
  }
  return problemResponse(problem, requestId, translateError);
}

export function problemResponse(
  problem: Problem,
  requestId: string,
  translateError?: Declaration['translateError'],
): Response {
  const { message, details, retryAfterSeconds } = problem;
  const { code, status } = translateError?.(problem) ?? {
    code: problem.code,
    status: statusOf(problem.code),
  };
  const headers = new Headers();
  if (retryAfterSeconds !== undefined) headers.set('retry-after', String(retryAfterSeconds));
  if (status === 401) headers.set('www-authenticate', 'Bearer');
  return Response.json(
    { error: { code, message, request_id: requestId, details } },
    { status, headers },
  );
}

function problemOf(error: unknown): Problem {
  if (error instanceof AppError) return error;
  return isTransientDatabaseError(error) ? DATABASE_AWAY : OUR_FAULT;
}
