import type { Usage } from './types.js';

export interface Failure {
  /** The API's error code, or `NETWORK_ERROR`, `TIMEOUT`, `BAD_RESPONSE`, `QUEUE_FULL`. */
  code: string;
  message: string;
  /** The HTTP status, when there was an answer. */
  status?: number;
  details?: Record<string, unknown>;
  /** Seconds. */
  retry_after?: number;
  request_id?: string;
  /** Whether the call may have taken effect although no answer says so. */
  maybe_applied: boolean;
  /** Of `track` and `hold`: what was sent, with its id. Sending it again never counts it twice. */
  event?: Usage;
  cause?: unknown;
}

/** The call has no verdict. A refusal is a verdict, and is returned instead of thrown. */
export class HeadroomError extends Error implements Failure {
  override readonly name = 'HeadroomError';
  readonly code: string;
  readonly status?: number;
  readonly details?: Record<string, unknown>;
  readonly retry_after?: number;
  readonly request_id?: string;
  readonly maybe_applied: boolean;
  // Not enumerable: it may hold a customer's key, and errors get logged.
  declare readonly event?: Usage;

  constructor(failure: Failure, changes: Partial<Failure> = {}) {
    super(changes.message ?? failure.message, failure.cause ? { cause: failure.cause } : {});
    this.code = failure.code;
    this.status = failure.status;
    this.details = failure.details;
    this.retry_after = failure.retry_after;
    this.request_id = failure.request_id;
    this.maybe_applied = changes.maybe_applied ?? failure.maybe_applied;
    Object.defineProperty(this, 'event', { value: changes.event ?? failure.event });
  }
}
