import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { limitSchema, paged } from '@/lib/api/params';
import { historySchema, presentHistory } from '@/lib/api/reports/payments';
import { listInvoices } from '@/lib/services/billing/invoices/list-invoices';

export const GET = defineRoute({
  route: 'GET /api/v1/payments/history',
  family: 'reports',
  summary: 'List payments, newest first',
  access: { role: 'billing' },
  query: z.object({ limit: limitSchema(10) }),
  response: historySchema,
  handle: async ({ ctx, organizationId, query }) =>
    presentHistory((await listInvoices(ctx, organizationId, paged(query))).invoices),
});
