import {
  budgetChangeSchema,
  budgetRequestSchema,
  budgetResponseSchema,
  presentBudget,
} from '@/lib/api/core/budget';
import { defineRoute } from '@/lib/api/define-route';
import { getBudget } from '@/lib/services/metering/budget/get-budget';
import { setBudget, updateBudget } from '@/lib/services/metering/budget/set-budget';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/budget',
  family: 'core',
  summary: "Read the budget and this period's spend",
  access: { role: 'billing' },
  response: budgetResponseSchema,
  handle: async ({ ctx, organizationId }) => presentBudget(await getBudget(ctx, organizationId)),
});

export const POST = defineRoute({
  route: 'POST /api/v1/billing/budget',
  family: 'core',
  summary: 'Set the monthly budget',
  description: 'Replaces the whole budget. It holds for the very next event.',
  access: { role: 'billing', liveOnly: true },
  body: budgetRequestSchema,
  response: budgetResponseSchema,
  handle: async ({ ctx, caller, organizationId, body }) =>
    presentBudget(await setBudget(ctx, caller, organizationId, body)),
});

export const PATCH = defineRoute({
  route: 'PATCH /api/v1/billing/budget',
  family: 'core',
  summary: 'Change some fields of the budget',
  description:
    'A field that is left out stays as it is. When there is no budget yet, `monthly_cap_usd` is needed.',
  access: { role: 'billing', liveOnly: true },
  body: budgetChangeSchema,
  response: budgetResponseSchema,
  errors: ['EDIT_CONFLICT'],
  handle: async ({ ctx, caller, organizationId, body: { change, expected } }) =>
    presentBudget(await updateBudget(ctx, caller, organizationId, change, expected)),
});

export const DELETE = defineRoute({
  route: 'DELETE /api/v1/billing/budget',
  family: 'core',
  summary: 'Remove the budget',
  access: { role: 'billing', liveOnly: true },
  response: budgetResponseSchema,
  handle: async ({ ctx, caller, organizationId }) =>
    presentBudget(await setBudget(ctx, caller, organizationId, null)),
});
