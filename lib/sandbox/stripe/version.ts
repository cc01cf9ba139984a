import type Stripe from 'stripe';

/** The only version that the simulator speaks. An SDK that moves on fails the type check here. */
export const API_VERSION: Stripe.LatestApiVersion = '2026-12-16.endive';
