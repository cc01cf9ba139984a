import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { AppError } from '@/lib/domain/errors';
import { checkReadiness } from '@/lib/services/operations/health/check-readiness';

export const GET = defineRoute({
  route: 'GET /api/health',
  family: 'operations',
  summary: 'Ask whether this instance can serve',
  access: 'public',
  response: z.object({
    status: z.literal('ok'),
    checks: z.object({
      database: z.boolean(),
      migrations: z.boolean(),
      seed: z.boolean(),
      metering: z.boolean().describe('Events can be committed.'),
    }),
  }),
  errors: ['SERVICE_UNAVAILABLE'],
  async handle({ ctx }) {
    const checks = await checkReadiness(ctx);
    if (Object.values(checks).every(Boolean)) return { status: 'ok' as const, checks };
    throw new AppError('SERVICE_UNAVAILABLE', 'This instance is not ready.', {
      details: { checks },
      retryAfterSeconds: 1,
    });
  },
});
