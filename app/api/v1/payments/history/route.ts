import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { historySchema, presentHistory } from '@/lib/api/reports/payments';
import { listInvoices } from '@/lib/services/billing/invoices/list-invoices';

export const GET = defineRoute({
  route: 'GET /api/v1/payments/history',
  family: 'reports',
  summary: 'List payments, newest first',
  access: { role: 'billing' },
  query: z.object({ limit: z.coerce.number().int().min(1).max(100).default(10) }),
  response: historySchema,
  handle: async ({ ctx, organizationId, query }) =>
    presentHistory((await listInvoices(ctx, organizationId, query)).invoices),
});
