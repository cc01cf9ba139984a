import type Stripe from 'stripe';
import type {
  PortalConfiguration,
  Price,
  Product,
  WebhookEndpoint,
} from '@/lib/sandbox/stripe/records';
import { TEST_USD, type Wire } from './wire';

export function presentProduct(product: Product): Wire<Stripe.Product> {
  return { ...product, object: 'product', livemode: false, type: 'service', default_price: null };
}

export function presentPrice({ interval, ...price }: Price): Wire<Stripe.Price> {
  return {
    ...price,
    ...TEST_USD,
    object: 'price',
    type: 'recurring',
    billing_scheme: 'per_unit',
    unit_amount_decimal: String(price.unit_amount),
    recurring: { interval, interval_count: 1, usage_type: 'licensed' },
  };
}

export function presentConfiguration(
  configuration: PortalConfiguration,
): Wire<Stripe.BillingPortal.Configuration> {
  return {
    ...configuration,
    object: 'billing_portal.configuration',
    livemode: false,
    is_default: false,
  };
}

export function presentEndpoint(endpoint: WebhookEndpoint): Wire<Stripe.WebhookEndpoint> {
  return { ...endpoint, object: 'webhook_endpoint', livemode: false };
}
