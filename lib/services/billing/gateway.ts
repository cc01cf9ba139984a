import type Stripe from 'stripe';
import { AppError } from '@/lib/domain/errors';
import { createStripe } from '@/lib/infra/stripe/client';
import { translateStripeError } from '@/lib/infra/stripe/errors';
import { createPriceReader, type PriceReader } from '@/lib/infra/stripe/prices';
import { defineResource, type Context } from '@/lib/services/context';

export interface Gateway {
  stripe: Stripe;
  readPrice: PriceReader;
}

export const GATEWAY_DISABLED_REASON =
  'This installation takes no payments. Ask its operator to change your plan.';

export function requireStripeKeys(ctx: Context): NonNullable<Context['stripe']> {
  if (!ctx.stripe) throw new AppError('BILLING_GATEWAY_DISABLED', GATEWAY_DISABLED_REASON);
  return ctx.stripe;
}

const gatewayOf = defineResource('stripe-gateway', (ctx): Gateway => {
  const requestsPerSecond = ctx.config.gatewayRequestsPerSecond;
  const stripe = createStripe({ ...requireStripeKeys(ctx), requestsPerSecond });
  return { stripe, readPrice: createPriceReader(stripe) };
});

/** Runs work that calls Stripe, and turns the SDK's errors into ours. */
export async function withGateway<T>(
  ctx: Context,
  work: (gateway: Gateway) => Promise<T>,
): Promise<T> {
  try {
    return await work(gatewayOf(ctx));
  } catch (error) {
    throw translateStripeError(error);
  }
}
