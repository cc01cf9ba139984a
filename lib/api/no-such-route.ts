import { randomUUID } from 'node:crypto';
import { notFound } from '@/lib/domain/errors';
import { withCommonHeaders } from './common-headers';
import { problemResponse } from './error-response';

/** A program that mistypes an address gets an error that it can read, and not the portal's page. */
export function answerNoSuchRoute(): Response {
  const requestId = randomUUID();
  return withCommonHeaders(problemResponse(notFound('route'), requestId), requestId);
}
