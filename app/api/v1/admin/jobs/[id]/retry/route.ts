import { z } from 'zod';
import { jobParamsSchema } from '@/lib/api/admin/health';
import { defineRoute } from '@/lib/api/define-route';
import { retryJob } from '@/lib/services/operations/health/resolve-failed-job';

export const POST = defineRoute({
  route: 'POST /api/v1/admin/jobs/{id}/retry',
  family: 'admin',
  summary: 'Run a failed job again now',
  access: 'admin',
  params: jobParamsSchema,
  response: z.object({ id: z.string(), status: z.literal('queued') }),
  async handle({ ctx, caller, params: { id } }) {
    await retryJob(ctx, caller, id);
    return { id, status: 'queued' as const };
  },
});
