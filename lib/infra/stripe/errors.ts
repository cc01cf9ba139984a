import type Stripe from 'stripe';
import { AppError } from '@/lib/domain/errors';

type StripeError = InstanceType<typeof Stripe.errors.StripeError>;

/** By shape: the server and Next's bundles each hold a copy of the SDK's classes. */
export function asStripeError(error: unknown): StripeError | undefined {
  const type = error instanceof Error && 'type' in error ? error.type : undefined;
  return typeof type === 'string' && type.startsWith('Stripe') ? (error as StripeError) : undefined;
}

/** Whether Stripe may still be carrying out this request, or an earlier one with the same key. */
export function isUndecided(error: unknown): boolean {
  const status = asStripeError(error)?.statusCode;
  return status === undefined || status === 409 || status === 429 || status > 500;
}

export function isRefusal(error: unknown): boolean {
  return asStripeError(error)?.type === 'StripeInvalidRequestError';
}

export function isCardError(error: unknown): boolean {
  return asStripeError(error)?.type === 'StripeCardError';
}

export function needsAuthentication(error: unknown): boolean {
  return /requires_action|authentication_required/.test(asStripeError(error)?.code ?? '');
}

/** For `.catch`, where an object that Stripe does not have is an answer. */
export function undefinedIfMissing(error: unknown): undefined {
  if (asStripeError(error)?.code === 'resource_missing') return undefined;
  throw error;
}

/** Stripe's own words reach only the log: they can hold ids and parts of keys. */
export function translateStripeError(error: unknown): unknown {
  const failure = asStripeError(error);
  if (!failure) return error;
  if (isCardError(failure)) {
    const message = 'The card was declined, and nothing changed. Try another card.';
    return new AppError('PAYMENT_FAILED', message, { cause: error });
  }
  const refused = /InvalidRequest|Authentication|Permission/.test(failure.type);
  const message = refused
    ? 'Stripe refused the request. If trying again does not help, contact support.'
    : 'Stripe did not answer. Try again shortly: you will not be charged twice.';
  return new AppError('STRIPE_UNAVAILABLE', message, { cause: error, retryAfterSeconds: 5 });
}
