import { auditPageSchema, auditQuerySchema, presentAudit } from '@/lib/api/admin/audit';
import { defineRoute } from '@/lib/api/define-route';
import { paged } from '@/lib/api/params';
import { listAudit } from '@/lib/services/insights/list-audit';

export const GET = defineRoute({
  route: 'GET /api/v1/admin/audit',
  family: 'admin',
  summary: 'List the audit log, newest first',
  access: 'admin',
  query: auditQuerySchema,
  response: auditPageSchema,
  handle: async ({ ctx, query }) =>
    presentAudit(await listAudit(ctx, { ...paged(query), organizationId: query.organization_id })),
});
