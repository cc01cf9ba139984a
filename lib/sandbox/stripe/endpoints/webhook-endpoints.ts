import { z } from 'zod';
import { newSecret } from '@/lib/infra/ids';
import { applyUpdate, find } from '@/lib/sandbox/stripe/books';
import { randomId } from '@/lib/sandbox/stripe/ids';
import { presentEndpoint } from '@/lib/sandbox/stripe/present/account';
import type { WebhookEndpoint } from '@/lib/sandbox/stripe/records';
import { listOnAccount, NO_PARAMS, onAccount } from './endpoint';
import { address, flag, metadata, some, text, unsettable } from './params';

const fields = {
  url: address,
  enabled_events: z.array(z.string().regex(/^(\*|[a-z_]+(\.[a-z_]+)+)$/)).min(1),
  description: unsettable(text),
  metadata,
};

/** Endpoints are only recorded. Events go to this installation, and to no address that a caller names. */
export const webhookEndpoints = [
  onAccount(
    'POST /v1/webhook_endpoints',
    some({ ...fields, api_version: text }).required({ url: true, enabled_events: true }),
    (books, params) => {
      const endpoint: WebhookEndpoint = {
        id: randomId('we'),
        created: books.now,
        url: params.url,
        enabled_events: params.enabled_events,
        api_version: null,
        description: null,
        status: 'enabled',
        metadata: {},
      };
      books.endpoints.push(applyUpdate(endpoint, params));
      return { ...presentEndpoint(endpoint), secret: newSecret('whsec') };
    },
  ),
  onAccount('GET /v1/webhook_endpoints/:id', NO_PARAMS, (books, _, id) =>
    presentEndpoint(find(books.endpoints, 'webhook endpoint', id)),
  ),
  onAccount(
    'POST /v1/webhook_endpoints/:id',
    some({ ...fields, disabled: flag }),
    (books, { disabled, ...params }, id) => {
      const endpoint = applyUpdate(find(books.endpoints, 'webhook endpoint', id), params);
      if (disabled !== undefined) endpoint.status = disabled ? 'disabled' : 'enabled';
      return presentEndpoint(endpoint);
    },
  ),
  onAccount('DELETE /v1/webhook_endpoints/:id', NO_PARAMS, ({ endpoints }, _, id) => {
    endpoints.splice(endpoints.indexOf(find(endpoints, 'webhook endpoint', id)), 1);
    return { id, object: 'webhook_endpoint', deleted: true };
  }),
  listOnAccount('GET /v1/webhook_endpoints', NO_PARAMS, ({ endpoints }) =>
    endpoints.map(presentEndpoint),
  ),
];
