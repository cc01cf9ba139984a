import fc from 'fast-check';
import { afterAll } from 'vitest';
import { dropDatabases } from './databases';

// Every run tries the same cases, so none fails by chance. Set FUZZ_SEED to try others.
fc.configureGlobal({ seed: Number(process.env.FUZZ_SEED ?? 1) });

if (process.env.STRIPE_REQUESTS_FILE) {
  const { recordStripeRequests } = await import('./record-stripe-requests');
  recordStripeRequests(process.env.STRIPE_REQUESTS_FILE);
}

afterAll(dropDatabases);
