import { auditPageSchema, auditQuerySchema, presentAudit } from '@/lib/api/admin/audit';
import { defineRoute } from '@/lib/api/define-route';
import { listAudit } from '@/lib/services/insights/list-audit';

export const GET = defineRoute({
  route: 'GET /api/v1/admin/audit',
  family: 'admin',
  summary: 'List the audit log, newest first',
  access: 'admin',
  query: auditQuerySchema,
  response: auditPageSchema,
  handle: async ({ ctx, query }) =>
    presentAudit(await listAudit(ctx, { ...query, organizationId: query.organization_id })),
});
