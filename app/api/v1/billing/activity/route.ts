import { auditPageSchema, auditQuerySchema, presentAudit } from '@/lib/api/admin/audit';
import { defineRoute } from '@/lib/api/define-route';
import { paged } from '@/lib/api/params';
import { listActivity } from '@/lib/services/insights/list-audit';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/activity',
  family: 'core',
  summary: "List the organization's audit log, newest first",
  access: { role: 'account_admin' },
  query: auditQuerySchema,
  response: auditPageSchema,
  handle: async ({ ctx, organizationId, query }) =>
    presentAudit(await listActivity(ctx, organizationId, paged(query))),
});
