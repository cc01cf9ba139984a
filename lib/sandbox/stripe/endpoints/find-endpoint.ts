import { Refusal } from '@/lib/sandbox/stripe/errors';
import { catalogEndpoints } from './catalog';
import { checkoutEndpoints } from './checkout';
import { customerEndpoints } from './customers';
import type { Endpoint } from './endpoint';
import { invoiceItemEndpoints } from './invoice-items';
import { invoiceEndpoints } from './invoices';
import { methodConfigurationEndpoints } from './method-configurations';
import { portalEndpoints } from './portal';
import { scheduleEndpoints } from './schedules';
import { subscriptionEndpoints } from './subscriptions';
import { webhookEndpoints } from './webhook-endpoints';

const ROUTES = [
  ...catalogEndpoints,
  ...customerEndpoints,
  ...checkoutEndpoints,
  ...subscriptionEndpoints,
  ...scheduleEndpoints,
  ...invoiceEndpoints,
  ...invoiceItemEndpoints,
  ...methodConfigurationEndpoints,
  ...portalEndpoints,
  ...webhookEndpoints,
].map((endpoint) => ({
  endpoint,
  pattern: new RegExp(`^${endpoint.route.replace(':id', '([\\w.-]+)')}$`),
}));

export function findEndpoint(method: string, path: string): { endpoint: Endpoint; id: string } {
  for (const { endpoint, pattern } of ROUTES) {
    const match = pattern.exec(`${method} ${path}`);
    if (match) return { endpoint, id: match[1] ?? '' };
  }
  throw new Refusal(404, `Unrecognized request URL (${method}: ${path}).`);
}
