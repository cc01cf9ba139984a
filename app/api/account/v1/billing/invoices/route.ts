import { invoicesQuerySchema, invoicesSchema, presentInvoices } from '@/lib/api/account/invoices';
import { defineRoute } from '@/lib/api/define-route';
import { paged } from '@/lib/api/params';
import { listInvoices } from '@/lib/services/billing/invoices/list-invoices';

export const GET = defineRoute({
  route: 'GET /v1/billing/invoices',
  family: 'account',
  summary: 'List invoices, newest first',
  access: { role: 'billing' },
  query: invoicesQuerySchema,
  response: invoicesSchema,
  handle: async ({ ctx, organizationId, query }) =>
    presentInvoices(await listInvoices(ctx, organizationId, paged(query)), query),
});
