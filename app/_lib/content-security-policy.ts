import type { Context } from '@/lib/services/context';

type Sources = Record<string, string[]>;

/** Embedded checkout, with 3-D Secure and Link. */
const STRIPE: Sources = {
  'connect-src': [
    'https://api.stripe.com',
    'https://checkout.stripe.com',
    'https://link.com',
    'https://*.link.com',
  ],
  'frame-src': [
    'https://js.stripe.com',
    'https://*.js.stripe.com',
    'https://checkout.stripe.com',
    'https://hooks.stripe.com',
    'https://link.com',
    'https://*.link.com',
  ],
  'img-src': ['https://*.stripe.com', 'https://*.link.com'],
};

function clerkSources(publishableKey: string): Sources {
  // The key is the instance's host in base64, with "$" at the end.
  const host = Buffer.from(publishableKey.split('_')[2] ?? '', 'base64')
    .toString()
    .slice(0, -1);
  return {
    'connect-src': [`https://${host}`, 'https://img.clerk.com', 'https://*.protect.clerk.com:*'],
    'frame-src': ['https://challenges.cloudflare.com', 'https://*.protect.clerk.com'],
    'img-src': ['https://img.clerk.com'],
    'worker-src': ["'self'", 'blob:'],
  };
}

/** Only scripts with the nonce run, and those that they load: Stripe.js, its stand-in, and Clerk's. */
export function contentSecurityPolicy(
  { gateway, clerk, brand }: Context['config'],
  nonce: string,
): string {
  const own: Sources = {
    'default-src': ["'self'"],
    'script-src': [`'nonce-${nonce}'`, "'strict-dynamic'"],
    // Charts, dialogs and Clerk all set inline styles.
    'style-src': ["'self'", "'unsafe-inline'"],
    'img-src': ["'self'", 'data:'],
    'connect-src': ["'self'"],
    'object-src': ["'none'"],
    'base-uri': ["'none'"],
    'form-action': ["'self'"],
    'frame-ancestors': ["'none'"],
  };
  const parts = [own];
  if (gateway === 'stripe') parts.push(STRIPE);
  if (clerk) parts.push(clerkSources(clerk.publishableKey));
  if (brand.logoUrl?.startsWith('http')) parts.push({ 'img-src': [new URL(brand.logoUrl).origin] });
  // React rebuilds the server's stack traces with eval.
  if (process.env.NODE_ENV === 'development') parts.push({ 'script-src': ["'unsafe-eval'"] });

  const directives = new Set(parts.flatMap(Object.keys));
  return [...directives]
    .map((name) => [name, ...parts.flatMap((part) => part[name] ?? [])].join(' '))
    .join('; ');
}
