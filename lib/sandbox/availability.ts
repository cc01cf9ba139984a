import { isAddressedToLoopback } from '@/lib/infra/loopback';
import type { Context } from '@/lib/services/context';

/** Demo sign-in, with any gateway. */
export function underDemoSignIn({ config }: Context, { headers }: Request): boolean {
  return config.authProvider === 'demo' && isAddressedToLoopback(headers);
}

/** Demo sign-in with the mock gateway. */
export function inSandbox(ctx: Context, request: Request): boolean {
  return ctx.config.sandbox && underDemoSignIn(ctx, request);
}

/** The simulator's own pages, which a deployment with Clerk and the mock gateway needs too. */
export function withSimulator(ctx: Context, request: Request): boolean {
  const { gateway, authProvider } = ctx.config;
  return gateway === 'mock' && (authProvider === 'clerk' || inSandbox(ctx, request));
}
