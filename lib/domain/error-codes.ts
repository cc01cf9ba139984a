/** Every error that the API can answer: its HTTP status and what it means. */
export const ERROR_CODES = {
  VALIDATION_FAILED: [400, 'The request is malformed; the message names the field.'],
  INVALID_PLAN: [400, 'No such plan is on offer.'],
  RETURN_URL_NOT_ALLOWED: [400, 'The return address is not on the allow-list.'],
  INVALID_SIGNATURE: [400, "A webhook's signature is missing, wrong or too old."],
  IMPORT_INVALID: [400, 'The file cannot be read as usage; nothing from it was stored.'],
  UNAUTHENTICATED: [401, 'The credential is missing, unknown or revoked.'],
  INVALID_API_KEY: [401, 'The customer key named by `api_key` is unknown or revoked.'],
  BUDGET_HARD_CAP_HIT: [402, "The charge would take the month's spend past the cap."],
  SPEND_LIMIT_REACHED: [402, "The charge would take the period's spend past the operator's limit."],
  PAYMENT_REQUIRED: [402, 'An interim invoice has failed; usage that costs money waits for it.'],
  PLAN_QUOTA_EXCEEDED: [402, 'The request would pass a hard limit of the plan.'],
  SUBSCRIPTION_REQUIRED: [402, 'Service is suspended until an unpaid invoice is paid.'],
  NO_PAYMENT_METHOD: [402, 'The change needs a card, and none is on file.'],
  PAYMENT_FAILED: [402, 'The card was declined; nothing changed.'],
  PAYMENT_ACTION_REQUIRED: [402, "The card's bank asks its holder to confirm the payment."],
  BILLING_GATEWAY_DISABLED: [402, 'This installation takes no payments.'],
  FORBIDDEN: [403, "The credential's role does not allow this."],
  SESSION_REQUIRED: [403, 'This route takes a signed-in user, not a key.'],
  BILLING_PORTAL_DISABLED: [403, "The operator manages this organization's plan."],
  NOT_FOUND: [404, "It does not exist, or is another organization's."],
  IDEMPOTENCY_CONFLICT: [409, 'The id or `Idempotency-Key` was used before with other content.'],
  REQUEST_IN_PROGRESS: [409, 'The same request is still running; retry shortly.'],
  PERIOD_FINALIZED: [409, 'The month is closed to usage.'],
  PERIOD_OPEN: [409, 'The month has not ended yet.'],
  HOLD_CLOSED: [409, 'The hold has expired, or was already settled or released.'],
  SUBSCRIPTION_CONFLICT: [409, "The subscription's state does not allow this change."],
  PREVIEW_OUTDATED: [409, 'The previewed amount no longer holds; preview again.'],
  EDIT_CONFLICT: [409, 'Someone else saved a change first; read it, and try again.'],
  ALREADY_EXISTS: [409, 'Something with this id exists already.'],
  CATALOG_IN_USE: [409, 'The edit would corrupt stored usage or subscriptions.'],
  PAYLOAD_TOO_LARGE: [413, 'The body is larger than the stated limit.'],
  LIMIT_REACHED: [422, 'A stated limit of the service itself was reached.'],
  RATE_LIMITED: [429, 'Too many requests; wait for `Retry-After` seconds.'],
  INTERNAL_ERROR: [500, 'A fault in Headroom; the log has it under `request_id`.'],
  STRIPE_UNAVAILABLE: [502, 'Stripe did not answer; retrying never charges twice.'],
  SERVICE_UNAVAILABLE: [503, 'The database is away or overloaded; retry after `Retry-After`.'],
} as const satisfies Record<string, readonly [status: number, meaning: string]>;

export type ErrorCode = keyof typeof ERROR_CODES;

export function statusOf(code: ErrorCode): number {
  return ERROR_CODES[code][0];
}
