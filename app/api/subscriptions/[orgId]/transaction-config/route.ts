import { getMeterIn } from '@/lib/api/compatibility/meters';
import {
  organizationConfigRequestSchema,
  organizationConfigSchema,
  organizationParamsSchema,
  presentOrganizationConfig,
  readConfig,
} from '@/lib/api/console/transactions';
import { defineRoute } from '@/lib/api/define-route';
import { allowanceFor } from '@/lib/domain/terms';
import { overrideAllowance } from '@/lib/services/catalog/terms/set-overrides';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';

export const GET = defineRoute({
  route: 'GET /api/subscriptions/{orgId}/transaction-config',
  family: 'console',
  summary: "Read an organization's transaction limit",
  access: { role: 'viewer' },
  params: organizationParamsSchema,
  response: organizationConfigSchema,
  handle: async ({ ctx, organizationId }) =>
    presentOrganizationConfig(await getTerms(ctx, organizationId)),
});

export const PUT = defineRoute({
  route: 'PUT /api/subscriptions/{orgId}/transaction-config',
  family: 'console',
  summary: "Override an organization's transaction limit",
  description: 'It holds for the very next event, and until the plan changes.',
  access: 'admin',
  params: organizationParamsSchema,
  body: organizationConfigRequestSchema,
  response: organizationConfigSchema,
  async handle({ ctx, caller, params: { orgId }, body }) {
    const meter = await getMeterIn(ctx, 'transactions_meter');
    await overrideAllowance(ctx, caller, orgId, meter.key, (override, terms) => ({
      ...override,
      ...readConfig(body, allowanceFor(terms, meter).policy),
    }));
    return presentOrganizationConfig(await getTerms(ctx, orgId));
  },
});
