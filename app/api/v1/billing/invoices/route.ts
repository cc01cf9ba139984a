import { z } from 'zod';
import { invoiceSchema, presentInvoice } from '@/lib/api/core/invoices';
import { defineRoute } from '@/lib/api/define-route';
import { limitSchema, offsetSchema } from '@/lib/api/params';
import { idSchema } from '@/lib/domain/text';
import { listInvoices } from '@/lib/services/billing/invoices/list-invoices';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/invoices',
  family: 'core',
  summary: 'List invoices, newest first',
  access: { role: 'billing' },
  query: z.object({
    limit: limitSchema(100),
    offset: offsetSchema,
    starting_after: idSchema.optional().describe("The previous page's `next_cursor`."),
  }),
  response: z.object({
    invoices: z.array(invoiceSchema),
    total: z.int(),
    has_more: z.boolean(),
    next_cursor: z.string().nullable(),
  }),
  async handle({ ctx, organizationId, query: { limit, offset, starting_after } }) {
    const page = await listInvoices(ctx, organizationId, {
      pageSize: limit,
      offset,
      startingAfter: starting_after,
    });
    return {
      invoices: page.invoices.map(presentInvoice),
      total: page.total,
      has_more: page.nextCursor !== null,
      next_cursor: page.nextCursor,
    };
  },
});
