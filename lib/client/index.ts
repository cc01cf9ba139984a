export type * from './account-types.js';
export { HeadroomError } from './error.js';
export { Headroom, type HeadroomOptions } from './headroom.js';
export type {
  Admitted,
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
export { verifyWebhook, WebhookVerificationError, type WebhookHeaders } from './webhooks.js';
export type * from './webhook-types.js';
export type * from './void-types.js';
