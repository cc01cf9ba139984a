import { z } from 'zod';
import { limitSchema, offsetSchema } from '@/lib/api/params';
import { ISSUED_STATUSES } from '@/lib/domain/billing/invoice';
import { INTERVALS } from '@/lib/domain/billing/subscription';
import type { InvoicePage } from '@/lib/services/billing/invoices/list-invoices';

export const invoicesQuerySchema = z.object({
  limit: limitSchema(20),
  offset: offsetSchema,
});

export const invoicesSchema = z.object({
  data: z.array(
    z.object({
      id: z.string(),
      number: z.string().nullable(),
      amount: z.int().describe('Cents.'),
      currency: z.literal('usd'),
      status: z.enum(ISSUED_STATUSES),
      plan: z.string().nullable().describe('Null on an invoice for usage.'),
      interval: z.enum(INTERVALS).nullable(),
      period_start: z.iso.datetime(),
      period_end: z.iso.datetime(),
      paid_at: z.iso.datetime().nullable(),
      invoice_pdf: z.string().nullable(),
    }),
  ),
  total: z.int(),
  limit: z.int(),
  offset: z.int(),
});

export function presentInvoices(
  { invoices, total }: InvoicePage,
  { limit, offset }: z.infer<typeof invoicesQuerySchema>,
): z.infer<typeof invoicesSchema> {
  return {
    data: invoices.map((invoice) => ({
      id: invoice.id,
      number: invoice.number,
      amount: invoice.totalCents,
      currency: 'usd',
      status: invoice.status,
      plan: invoice.planKey,
      interval: invoice.interval,
      period_start: invoice.span.start.toISOString(),
      period_end: invoice.span.end.toISOString(),
      paid_at: invoice.paidAt?.toISOString() ?? null,
      invoice_pdf: invoice.pdfUrl,
    })),
    total,
    limit,
    offset,
  };
}
