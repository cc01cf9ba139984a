import type { z } from 'zod';
import type { ErrorCode } from './error-codes';
import { plainIssue } from './plain-issue';

/** Why something was refused, as a plain value. All of it is safe to show to the caller. */
export interface Problem {
  code: ErrorCode;
  message: string;
  details?: Record<string, unknown>;
  retryAfterSeconds?: number;
}

const BRAND = Symbol.for('headroom.AppError');

/** A problem as an exception. `cause` is private: it reaches the log and never the caller. */
export class AppError extends Error implements Problem {
  readonly [BRAND] = true;
  readonly code: ErrorCode;
  readonly details?: Record<string, unknown>;
  readonly retryAfterSeconds?: number;

  constructor(
    code: ErrorCode,
    message: string,
    options: Pick<Problem, 'details' | 'retryAfterSeconds'> & { cause?: unknown } = {},
  ) {
    super(message, { cause: options.cause });
    this.name = 'AppError';
    this.code = code;
    this.details = options.details;
    this.retryAfterSeconds = options.retryAfterSeconds;
  }

  static from(problem: Problem): AppError {
    return new AppError(problem.code, problem.message, problem);
  }

  // The server and Next's bundles each hold a copy of this class, and errors cross between them.
  static override [Symbol.hasInstance](value: unknown): value is AppError {
    return typeof value === 'object' && value !== null && BRAND in value;
  }
}

export function fieldProblem(field: string, reason: string): Problem {
  return { code: 'VALIDATION_FAILED', message: `${field}: ${reason}`, details: { field } };
}

export function invalidField(field: string, reason: string): AppError {
  return AppError.from(fieldProblem(field, reason));
}

export function notFound(thing: string): AppError {
  return new AppError('NOT_FOUND', `No such ${thing}.`);
}

const MAX_ISSUES = 10;
const MAX_ISSUE_LENGTH = 300;

/** @param whole what to call the value itself, when the fault is in no one field */
export function validationProblem(error: z.ZodError, whole = 'body'): Problem {
  const issues = error.issues.slice(0, MAX_ISSUES).map((issue) => {
    const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
    return {
      field: (path.map(String).join('.') || whole).slice(0, MAX_ISSUE_LENGTH),
      message: issue.message.slice(0, MAX_ISSUE_LENGTH),
      text: plainIssue(issue).slice(0, MAX_ISSUE_LENGTH),
    };
  });
  return {
    code: 'VALIDATION_FAILED',
    message: issues.map(({ field, message }) => `${field}: ${message}`).join('; '),
    details: { field: issues[0]?.field, issues },
  };
}

export function parseOrThrow<T>(schema: z.ZodType<T>, value: unknown, whole?: string): T {
  const result = schema.safeParse(value);
  if (!result.success) throw AppError.from(validationProblem(result.error, whole));
  return result.data;
}
