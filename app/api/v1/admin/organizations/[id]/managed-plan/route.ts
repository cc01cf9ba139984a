import { z } from 'zod';
import {
  answerDetail,
  organizationDetailSchema,
  organizationParamsSchema,
} from '@/lib/api/admin/organizations';
import { defineRoute } from '@/lib/api/define-route';
import { keySchema } from '@/lib/domain/catalog/key';
import { assignManagedPlan } from '@/lib/services/billing/subscription/managed-plan';

export const PUT = defineRoute({
  route: 'PUT /api/v1/admin/organizations/{id}/managed-plan',
  family: 'admin',
  summary: 'Assign a managed plan',
  access: 'admin',
  description: 'A live subscription ends at once, with credit for its unused time.',
  params: organizationParamsSchema,
  response: organizationDetailSchema,
  body: z.strictObject({ plan: keySchema }),
  errors: ['INVALID_PLAN', 'STRIPE_UNAVAILABLE'],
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
