import { z } from 'zod';
import { jobParamsSchema } from '@/lib/api/admin/health';
import { defineRoute } from '@/lib/api/define-route';
import { dismissJob } from '@/lib/services/operations/health/resolve-failed-job';

export const DELETE = defineRoute({
  route: 'DELETE /api/v1/admin/jobs/{id}',
  family: 'admin',
  summary: 'Dismiss a job that has given up',
  access: 'admin',
  params: jobParamsSchema,
  response: z.object({ id: z.string(), status: z.literal('dismissed') }),
  async handle({ ctx, caller, params: { id } }) {
    await dismissJob(ctx, caller, id);
    return { id, status: 'dismissed' as const };
  },
});
