import { invoiceSchema, presentInvoice } from '@/lib/api/core/invoices';
import { defineRoute } from '@/lib/api/define-route';
import { idParamsSchema } from '@/lib/api/params';
import { getInvoice } from '@/lib/services/billing/invoices/list-invoices';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/invoices/{id}',
  family: 'core',
  summary: 'Read an invoice',
  access: { role: 'billing' },
  params: idParamsSchema,
  response: invoiceSchema,
  handle: async ({ ctx, organizationId, params }) =>
    presentInvoice(await getInvoice(ctx, organizationId, params.id)),
});
