import { z } from 'zod';
import { INVOICE_KINDS, ISSUED_STATUSES } from '@/lib/domain/billing/invoice';
import { STATEMENT_STATUSES, describeLine, LINE_KINDS } from '@/lib/domain/billing/statement';
import { isoSeconds } from '@/lib/domain/time';
import type { InvoiceView } from '@/lib/services/billing/invoices/list-invoices';
import type { StatementView } from '@/lib/services/billing/statements/list-statements';
import { periodSchema, presentPeriod } from './period';
import { carriedSchema, lineSchema, presentLine } from './subscription';

export const invoiceSchema = z.object({
  invoice_id: z.string(),
  amount_usd_cents: z.int(),
  status: z.enum(ISSUED_STATUSES),
  period: z.string().describe("The usage period's id, or the month in which the service begins."),
  paid_at: z.iso.datetime().nullable(),
  stripe_invoice_url: z.string().nullable(),
  number: z.string().nullable(),
  kind: z.enum(INVOICE_KINDS),
  interim: z.boolean().describe('Whether it bills usage before the end of its period.'),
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
    interim: invoice.interim,
    amount_due_cents: invoice.amountDueCents,
    carried_cents: invoice.carriedCents,
    description: invoice.description,
    period_start: isoSeconds(invoice.span.start),
    period_end: isoSeconds(invoice.span.end),
    issued_at: isoSeconds(invoice.issuedAt),
    pdf_url: invoice.pdfUrl,
    lines: invoice.lines.map(presentLine),
  };
}

export const statementSchema = z.object({
  month: z.string().describe("The period's id."),
  period: periodSchema,
  status: z.enum(STATEMENT_STATUSES),
  lines: z.array(
    z.object({
      id: z.string(),
      kind: z.enum(LINE_KINDS),
      description: z.string(),
      meter: z.string(),
      units: z.int().describe("For a gauge, the month's change."),
      billed_units: z.int(),
      amount_cents: z.int(),
    }),
  ),
  usage_cents: z.int(),
  carried_in_cents: z.int().describe('Below zero for credit.'),
  interim_cents: z.int().describe('What interim invoices have billed. The total deducts it.'),
  total_cents: z.int(),
  carried_to: z
    .string()
    .nullable()
    .describe('The period that took over a credit, or a total under $0.50.'),
  invoice_id: z.string().nullable(),
  finalized_at: z.iso.datetime(),
});

export function presentStatement(statement: StatementView): z.infer<typeof statementSchema> {
  return {
    month: statement.period.id,
    period: presentPeriod(statement.period),
    status: statement.status,
    lines: statement.lines.map((line) => ({
      id: line.id,
      kind: line.kind,
      description: describeLine(line),
      meter: line.meterKey,
      units: line.units,
      billed_units: line.billedUnits,
      amount_cents: line.amountCents,
    })),
    usage_cents: statement.usageCents,
    carried_in_cents: statement.carriedInCents,
    interim_cents: statement.interimCents,
    total_cents: statement.totalCents,
    carried_to: statement.carriedTo,
    invoice_id: statement.invoiceId,
    finalized_at: isoSeconds(statement.finalizedAt),
  };
}
