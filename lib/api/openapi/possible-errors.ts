import type { Declaration } from '@/lib/api/declaration';
import { takesIdempotencyKey } from '@/lib/api/idempotency-key';
import { ERROR_CODES, statusOf, type ErrorCode } from '@/lib/domain/error-codes';

export interface PossibleError {
  code: string;
  status: number;
  meaning: string;
}

/** Those that the route declares and those that `defineRoute` adds, as its family spells them. */
export function possibleErrors(declaration: Declaration): PossibleError[] {
  const codes = new Set([...impliedCodes(declaration), ...(declaration.errors ?? [])]);
  return (Object.keys(ERROR_CODES) as ErrorCode[])
    .filter((code) => codes.has(code))
    .map((code) => {
      const meaning = ERROR_CODES[code][1];
      const translated = declaration.translateError?.({ code, message: meaning });
      return { code, status: statusOf(code), meaning, ...translated };
    });
}

function impliedCodes(declaration: Declaration): ErrorCode[] {
  const { access, params, body, rawBody, available } = declaration;
  const codes: ErrorCode[] = ['VALIDATION_FAILED', 'INTERNAL_ERROR'];
  if (access !== 'public') {
    codes.push('UNAUTHENTICATED', 'FORBIDDEN', 'RATE_LIMITED', 'SERVICE_UNAVAILABLE');
  }
  if (typeof access === 'object' && access.sessionOnly) codes.push('SESSION_REQUIRED');
  if (typeof access === 'object' || params || available) codes.push('NOT_FOUND');
  if (body || rawBody) codes.push('PAYLOAD_TOO_LARGE');
  if (takesIdempotencyKey(declaration)) codes.push('IDEMPOTENCY_CONFLICT', 'REQUEST_IN_PROGRESS');
  return codes;
}
