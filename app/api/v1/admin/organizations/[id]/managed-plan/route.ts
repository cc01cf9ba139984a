import { z } from 'zod';
import {
  answerDetail,
  organizationDetailSchema,
  organizationParamsSchema,
} from '@/lib/api/admin/organizations';
import { explanationSchema, presentExplanation } from '@/lib/api/core/effects';
import { defineRoute } from '@/lib/api/define-route';
import { keySchema } from '@/lib/domain/catalog/key';
import {
  assignManagedPlan,
  previewAssignment,
} from '@/lib/services/billing/subscription/managed-plan';
import { explainChange } from '@/lib/services/insights/advice/explain-change';

export const GET = defineRoute({
  route: 'GET /api/v1/admin/organizations/{id}/managed-plan',
  family: 'admin',
  summary: 'Preview assigning a plan',
  access: 'admin',
  params: organizationParamsSchema,
  query: z.object({ plan: keySchema.optional().describe('The default plan when left out.') }),
  response: explanationSchema,
  errors: ['INVALID_PLAN'],
  async handle({ ctx, params: { id }, query }) {
    const move = await previewAssignment(ctx, id, query.plan ?? null);
    return presentExplanation(await explainChange(ctx, id, move));
  },
});

export const PUT = defineRoute({
  route: 'PUT /api/v1/admin/organizations/{id}/managed-plan',
  family: 'admin',
  summary: 'Assign a managed plan',
  access: 'admin',
  description:
    'A live subscription ends at once, with credit for its unused time. The default plan ends it too, but is not managed.',
  params: organizationParamsSchema,
  response: organizationDetailSchema,
  body: z.strictObject({ plan: keySchema }),
  errors: ['INVALID_PLAN', 'STRIPE_UNAVAILABLE', 'BILLING_GATEWAY_DISABLED'],
  async handle({ ctx, caller, params: { id }, body }) {
    await assignManagedPlan(ctx, caller, id, body.plan);
    return answerDetail(ctx, id);
  },
});

export const DELETE = defineRoute({
  route: 'DELETE /api/v1/admin/organizations/{id}/managed-plan',
  family: 'admin',
  summary: 'End a managed plan, which leaves the default plan',
  access: 'admin',
  params: organizationParamsSchema,
  response: organizationDetailSchema,
  async handle({ ctx, caller, params: { id } }) {
    await assignManagedPlan(ctx, caller, id, null);
    return answerDetail(ctx, id);
  },
});
