import { z } from 'zod';
import { isoSeconds } from '@/lib/domain/time';
import type { WorkHealth } from '@/lib/services/operations/health/get-work-health';

export const jobParamsSchema = z.object({
  id: z.string().regex(/^\d{1,18}$/, "must be a job's number"),
});

export const healthSchema = z.object({
  workers: z.int().describe('Those heard from in the last half minute.'),
  waiting_jobs: z.int(),
  failed_jobs: z.int(),
  failed_stripe_events: z.int(),
  delayed_mail: z.int(),
  mail_error: z.string().nullable(),
  jobs: z
    .array(
      z.object({
        id: z.string(),
        name: z.string(),
        organization_id: z.string().nullable(),
        attempts: z.int(),
        error: z.string(),
        running: z.boolean().describe('Whether an attempt is under way.'),
        retry_at: z.iso.datetime().nullable().describe('Null once it has given up.'),
      }),
    )
    .describe('Up to 100 that failed.'),
  stripe_events: z
    .array(
      z.object({
        id: z.string(),
        type: z.string(),
        organization_id: z.string(),
        failures: z.int(),
        error: z.string().nullable(),
        received_at: z.iso.datetime(),
      }),
    )
    .describe('Up to 100 that failed.'),
  webhook_deliveries: z
    .array(
      z.object({
        id: z.string(),
        organization_id: z.string().nullable().describe("Null for the operator's endpoints."),
        url: z.string(),
        event_type: z.string(),
        attempts: z.int(),
        error: z.string().nullable(),
      }),
    )
    .describe('The latest 20 that failed.'),
});

export function presentHealth(health: WorkHealth): z.infer<typeof healthSchema> {
  return {
    workers: health.workers,
    waiting_jobs: health.waitingJobs,
    failed_jobs: health.failedJobs,
    failed_stripe_events: health.failedStripeEvents,
    delayed_mail: health.delayedMail,
    mail_error: health.mailError,
    jobs: health.jobs.map(({ organizationId, retryAt, ...job }) => ({
      ...job,
      organization_id: organizationId,
      retry_at: retryAt && isoSeconds(retryAt),
    })),
    stripe_events: health.stripeEvents.map((event) => ({
      id: event.id,
      type: event.type,
      organization_id: event.organizationId,
      failures: event.failures,
      error: event.lastError,
      received_at: isoSeconds(event.receivedAt),
    })),
    webhook_deliveries: health.deliveries.map((delivery) => ({
      id: delivery.id,
      organization_id: delivery.organizationId || null,
      url: delivery.endpoint.url,
      event_type: delivery.eventType,
      attempts: delivery.attempts,
      error: delivery.error,
    })),
  };
}
