export { HeadroomError } from './error.js';
export { Headroom, type HeadroomOptions } from './headroom.js';
export type {
  Admitted,
  Budget,
  BudgetRequest,
  CheckResult,
  Customer,
  Hold,
  HoldReference,
  HoldRequest,
  Refusal,
  RefusalCode,
  Refused,
  Released,
  Settled,
  Settlement,
  Usage,
  Verdict,
} from './types.js';
export {
  verifyWebhook,
  WebhookVerificationError,
  type WebhookEvent,
  type WebhookHeaders,
} from './webhooks.js';
