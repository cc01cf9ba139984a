// What the payment routes of every family share.
import { z } from 'zod';
import type { ErrorCode } from '@/lib/domain/error-codes';

export const PAYING_ACCESS = { role: 'billing', liveOnly: true } as const;

/** What any route that calls Stripe for a customer can answer. */
const GATEWAY_ERRORS: ErrorCode[] = [
  'STRIPE_UNAVAILABLE',
  'BILLING_GATEWAY_DISABLED',
  'BILLING_PORTAL_DISABLED',
];

export const SUBSCRIPTION_ERRORS: ErrorCode[] = [...GATEWAY_ERRORS, 'SUBSCRIPTION_CONFLICT'];
export const CHECKOUT_ERRORS: ErrorCode[] = [
  ...SUBSCRIPTION_ERRORS,
  'INVALID_PLAN',
  'RETURN_URL_NOT_ALLOWED',
];
export const PORTAL_ERRORS: ErrorCode[] = [...GATEWAY_ERRORS, 'RETURN_URL_NOT_ALLOWED'];
export const CHANGE_ERRORS: ErrorCode[] = [
  ...SUBSCRIPTION_ERRORS,
  'INVALID_PLAN',
  'NO_PAYMENT_METHOD',
  'PAYMENT_FAILED',
  'PAYMENT_ACTION_REQUIRED',
];

export const returnUrlSchema = z.string().describe('A path on this site, or an allowed address.');
