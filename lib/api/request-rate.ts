import { AppError } from '@/lib/domain/errors';
import { idOf, type Caller } from '@/lib/services/accounts/caller';
import { defineResource, type Context } from '@/lib/services/context';

const currentSecond = defineResource('request-rate', () => ({
  second: 0,
  requests: new Map<string | null, number>(),
}));

/**
 * Shields this instance from one runaway credential. It is no billing limit, so it may live in
 * memory, and it goes by real time even in the sandbox.
 */
export function spendRequest(ctx: Context, caller: Caller): void {
  const window = currentSecond(ctx);
  const second = Math.floor(performance.now() / 1000);
  if (window.second !== second) {
    window.second = second;
    window.requests.clear();
  }
  const credential = idOf(caller);
  const count = (window.requests.get(credential) ?? 0) + 1;
  window.requests.set(credential, count);
  const limit = ctx.config.requestsPerSecond;
  if (count <= limit) return;
  const message = `A credential may make ${limit} requests a second. Send events in batches.`;
  throw new AppError('RATE_LIMITED', message, { retryAfterSeconds: 1 });
}
