import type { Context } from '@/lib/services/context';
import { stripeSimulator } from './stripe/simulator';

/** Starts the stand-ins that the configuration asks for, and points the context at them. */
export async function attachStandIns(ctx: Context): Promise<void> {
  if (ctx.config.gateway === 'mock') ctx.stripe = await stripeSimulator(ctx).start();
}
