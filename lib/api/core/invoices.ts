import { z } from 'zod';
import { INVOICE_KINDS, ISSUED_STATUSES } from '@/lib/domain/billing/invoice';
import { STATEMENT_STATUSES } from '@/lib/domain/billing/statement';
import { isoSeconds } from '@/lib/domain/time';
import type { InvoiceView } from '@/lib/services/billing/invoices/list-invoices';
import type { StatementView } from '@/lib/services/billing/statements/list-statements';
import { carriedSchema, lineSchema, presentLine } from './subscription';

export const invoiceSchema = z.object({
  invoice_id: z.string(),
  amount_usd_cents: z.int(),
  status: z.enum(ISSUED_STATUSES),
  period: z.string().describe('The month of the usage, or in which the service period begins.'),
  paid_at: z.iso.datetime().nullable(),
  stripe_invoice_url: z.string().nullable(),
  number: z.string().nullable(),
  kind: z.enum(INVOICE_KINDS),
  amount_due_cents: z.int().describe('The amount after credit: what the card is charged.'),
  carried_cents: carriedSchema,
  description: z.string(),
  period_start: z.iso.datetime(),
  period_end: z.iso.datetime(),
  issued_at: z.iso.datetime(),
  pdf_url: z.string().nullable(),
  lines: z.array(lineSchema),
});

export function presentInvoice(invoice: InvoiceView): z.infer<typeof invoiceSchema> {
  return {
    invoice_id: invoice.id,
    amount_usd_cents: invoice.totalCents,
    status: invoice.status,
    period: invoice.month,
    paid_at: invoice.paidAt && isoSeconds(invoice.paidAt),
    stripe_invoice_url: invoice.hostedUrl,
    number: invoice.number,
    kind: invoice.kind,
    amount_due_cents: invoice.amountDueCents,
    carried_cents: invoice.carriedCents,
    description: invoice.description,
    period_start: isoSeconds(invoice.period.start),
    period_end: isoSeconds(invoice.period.end),
    issued_at: isoSeconds(invoice.issuedAt),
    pdf_url: invoice.pdfUrl,
    lines: invoice.lines.map(presentLine),
  };
}

export const statementSchema = z.object({
  month: z.string(),
  status: z.enum(STATEMENT_STATUSES),
  lines: z.array(
    z.object({
      meter: z.string(),
      units: z.int().describe("For a gauge, the month's change."),
      billed_units: z.int(),
      amount_cents: z.int(),
    }),
  ),
  usage_cents: z.int(),
  carried_in_cents: z.int(),
  total_cents: z.int(),
  carried_to: z.string().nullable().describe('The month that took over a total under $0.50.'),
  invoice_id: z.string().nullable(),
  finalized_at: z.iso.datetime(),
});

export function presentStatement(statement: StatementView): z.infer<typeof statementSchema> {
  return {
    month: statement.month,
    status: statement.status,
    lines: statement.lines.map(({ meterKey, units, billedUnits, amountCents }) => ({
      meter: meterKey,
      units,
      billed_units: billedUnits,
      amount_cents: amountCents,
    })),
    usage_cents: statement.usageCents,
    carried_in_cents: statement.carriedInCents,
    total_cents: statement.totalCents,
    carried_to: statement.carriedTo,
    invoice_id: statement.invoiceId,
    finalized_at: isoSeconds(statement.finalizedAt),
  };
}
