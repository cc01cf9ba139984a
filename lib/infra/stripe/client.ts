import Stripe from 'stripe';
import { pacedHttpClient } from './paced-http-client';

export interface StripeConnection {
  secretKey: string;
  /** Where the simulator listens, when it stands in. */
  origin?: string;
  requestsPerSecond?: number;
}

export const API_VERSION = Stripe.API_VERSION;

/** Under Stripe's 25 a second for a sandbox and for any one endpoint. */
const DEFAULT_REQUESTS_PER_SECOND = 20;

/** With one retry, a Stripe that hangs is reported in under ten seconds. */
const TIMEOUT_MS = 4000;

/** For a request that waits for a bank. An outage shows earlier, in the reads that precede it. */
export const PAYMENT_TIMEOUT = { timeout: 20_000 };

/** For something that an answer can do without. */
export const ONE_SHORT_TRY = { timeout: 2000, maxNetworkRetries: 0 };

export function createStripe({ secretKey, origin, requestsPerSecond }: StripeConnection): Stripe {
  const url = origin === undefined ? undefined : new URL(origin);
  const pace = requestsPerSecond ?? (url ? Infinity : DEFAULT_REQUESTS_PER_SECOND);
  return new Stripe(secretKey, {
    apiVersion: API_VERSION,
    timeout: TIMEOUT_MS,
    maxNetworkRetries: 1,
    telemetry: false,
    httpClient: pacedHttpClient(pace),
    ...(url && { host: url.hostname, port: url.port, protocol: 'http' }),
  });
}
