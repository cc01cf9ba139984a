import { z } from 'zod';
import { limitSchema } from '@/lib/api/params';
import { isoSeconds } from '@/lib/domain/time';
import { idSchema, textSchema } from '@/lib/domain/text';
import { WEBHOOK_EVENT_TYPES, DEFAULT_EVENT_TYPES } from '@/lib/domain/webhooks/events';
import type { WebhookDelivery } from '@/lib/infra/database/types';
import type { EndpointSummary } from '@/lib/services/notifications/webhooks/endpoints';

/** With the service key and no organization, the routes act on the operator's own endpoints. */
export const READ_WEBHOOKS = { role: 'account_admin', organizationOptional: true } as const;
export const CHANGE_WEBHOOKS = { ...READ_WEBHOOKS, liveOnly: true } as const;

// Strict, because a misspelled `organization_id` would otherwise subscribe to every organization.
export const endpointRequestSchema = z.strictObject({
  url: z.string().trim().pipe(textSchema(2000)).describe('A public https address.'),
  events: z
    .array(z.enum(WEBHOOK_EVENT_TYPES))
    .min(1, 'choose at least one event')
    .max(100)
    .default(DEFAULT_EVENT_TYPES),
  secret: z
    .string()
    .min(32, 'must have at least 32 characters')
    .max(256)
    .regex(/^[ -~]*$/, 'must hold only printable ASCII characters')
    .optional()
    .describe('Made for you when left out.'),
  organization_id: z.string().optional(),
});

export const endpointSchema = z.object({
  id: z.string(),
  organization_id: z.string().nullable().describe('Null when it hears of every organization.'),
  url: z.string(),
  events: z.array(z.string()),
  created_at: z.iso.datetime(),
});

export function presentEndpoint(endpoint: EndpointSummary): z.infer<typeof endpointSchema> {
  const { id, organizationId, url, events, createdAt } = endpoint;
  return {
    id,
    organization_id: organizationId || null,
    url,
    events,
    created_at: isoSeconds(createdAt),
  };
}

const statusSchema = z.enum(['pending', 'succeeded', 'failed']);

export const deliveriesQuerySchema = z.object({
  endpoint_id: idSchema.optional(),
  status: statusSchema.optional(),
  after: idSchema.optional().describe('The id of the last delivery on the page before.'),
  limit: limitSchema(50),
});

const bodySchema = z.object({
  id: z.string().describe('Also the `webhook-id` header. Use it to drop repeats.'),
  type: z.enum([...WEBHOOK_EVENT_TYPES, 'test']),
  timestamp: z.iso.datetime(),
  organization_id: z.string().nullable(),
  data: z.record(z.string(), z.unknown()),
});

export const deliverySchema = z.object({
  id: z.string(),
  endpoint_id: z.string(),
  event: bodySchema.describe('The body that the endpoint is sent.'),
  status: statusSchema,
  attempts: z.int(),
  replays: z.int().describe('How many of the attempts were made by hand.'),
  response_status: z.int().nullable().describe('Of the latest attempt, as are the next two.'),
  duration_ms: z.int().nullable(),
  error: z.string().nullable(),
  created_at: z.iso.datetime(),
  delivered_at: z.iso.datetime().nullable().describe('The first success, whatever came after.'),
  last_attempt_at: z.iso.datetime().nullable(),
  next_attempt_at: z.iso.datetime().nullable(),
});

export function presentDelivery(delivery: WebhookDelivery): z.infer<typeof deliverySchema> {
  const { id, status, attempts, replays, error, deliveredAt, lastAttemptAt, nextAttemptAt } =
    delivery;
  return {
    id,
    endpoint_id: delivery.endpointId,
    event: JSON.parse(delivery.body) as z.infer<typeof bodySchema>,
    status,
    attempts,
    replays,
    response_status: delivery.responseStatus,
    duration_ms: delivery.durationMs,
    error,
    created_at: isoSeconds(delivery.createdAt),
    delivered_at: deliveredAt && isoSeconds(deliveredAt),
    last_attempt_at: lastAttemptAt && isoSeconds(lastAttemptAt),
    next_attempt_at: nextAttemptAt && isoSeconds(nextAttemptAt),
  };
}
