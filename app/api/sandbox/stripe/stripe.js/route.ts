import { defineRoute } from '@/lib/api/define-route';
import { withSimulator } from '@/lib/sandbox/availability';
import { STRIPE_JS } from '@/lib/sandbox/stripe/pages/stripe-js';

export const GET = defineRoute({
  route: 'GET /api/sandbox/stripe/stripe.js',
  family: 'sandbox',
  summary: 'Load the stand-in for Stripe.js',
  access: 'public',
  available: withSimulator,
  response: { contentType: 'text/javascript' },
  handle: () => new Response(STRIPE_JS, { headers: { 'content-type': 'text/javascript' } }),
});
