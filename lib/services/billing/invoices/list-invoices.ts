import {
  linksStaleAt,
  type InvoiceKind,
  type InvoiceLine,
  type IssuedStatus,
} from '@/lib/domain/billing/invoice';
import type { Interval } from '@/lib/domain/billing/subscription';
import { findPlan } from '@/lib/domain/catalog/lookup';
import type { Catalog } from '@/lib/domain/catalog/types';
import { notFound } from '@/lib/domain/errors';
import { formatMonth } from '@/lib/domain/format';
import { formatPeriod } from '@/lib/domain/periods/period';
import type { Month, Span } from '@/lib/domain/time';
import type { Invoice, Prisma } from '@/lib/infra/database/types';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { withFreshLinks } from './fresh-links';

export interface InvoiceView {
  /** Ours, not Stripe's. */
  id: string;
  number: string | null;
  kind: InvoiceKind;
  status: IssuedStatus;
  /** As "Pro plan, April 2026". */
  description: string;
  /** Null on a usage invoice. */
  planKey: string | null;
  interval: Interval | null;
  /** For a usage invoice, its period's id. */
  month: Month;
  /** Whether it bills usage before its period's end. */
  interim: boolean;
  /** When the service was given. */
  span: Span;
  totalCents: number;
  /** The total after credit: what the card is charged. */
  amountDueCents: number;
  /** Too small to charge, so it joins the next invoice. */
  carriedCents: number;
  lines: InvoiceLine[];
  /** Whether it is unpaid after an attempt to collect it. */
  failed: boolean;
  needsAuthentication: boolean;
  hostedUrl: string | null;
  pdfUrl: string | null;
  linksStaleAt: Date;
  stripeInvoiceId: string;
  stripePaymentId: string | null;
  createdAt: Date;
  issuedAt: Date;
  nextAttemptAt: Date | null;
  paidAt: Date | null;
}

export interface InvoicePage {
  invoices: InvoiceView[];
  total: number;
  /** Pass it as `startingAfter` for the next page. */
  nextCursor: string | null;
}

interface InvoiceQuery {
  pageSize: number;
  offset?: number;
  startingAfter?: string;
  /** False never waits for Stripe, and may give links that have expired. */
  showsLinks?: boolean;
}

const ISSUED = { status: { not: 'draft' } } as const;

/** Newest first. */
export async function listInvoices(
  ctx: Context,
  organizationId: string,
  { pageSize, offset = 0, startingAfter, showsLinks = true }: InvoiceQuery,
): Promise<InvoicePage> {
  const where = { organizationId, ...ISSUED };
  const cursor = startingAfter && (await findIssued(ctx, organizationId, startingAfter));
  const rows = await ctx.db.invoice.findMany({
    where: { ...where, ...(cursor && olderThan(cursor)) },
    orderBy: [{ createdAt: 'desc' }, { sequence: 'desc' }],
    skip: offset,
    take: pageSize + 1,
  });
  const invoices = rows.slice(0, pageSize).map(await invoiceViewer(ctx, organizationId));
  return {
    invoices: showsLinks ? await withFreshLinks(ctx, organizationId, invoices) : invoices,
    total: await ctx.db.invoice.count({ where }),
    nextCursor: rows.length > pageSize ? (invoices.at(-1)?.id ?? null) : null,
  };
}

export async function getInvoice(
  ctx: Context,
  organizationId: string,
  id: string,
): Promise<InvoiceView> {
  const row = await findIssued(ctx, organizationId, id);
  const invoice = (await invoiceViewer(ctx, organizationId))(row);
  return (await withFreshLinks(ctx, organizationId, [invoice]))[0] ?? invoice;
}

async function findIssued(ctx: Context, organizationId: string, id: string): Promise<Invoice> {
  const invoice = await ctx.db.invoice.findFirst({ where: { organizationId, id, ...ISSUED } });
  if (!invoice) throw notFound('invoice');
  return invoice;
}

function olderThan({ createdAt, sequence }: Invoice): Prisma.InvoiceWhereInput {
  return { OR: [{ createdAt: { lt: createdAt } }, { createdAt, sequence: { lt: sequence } }] };
}

type PaidFor = Pick<Invoice, 'stripeSubscriptionId' | 'planKey' | 'interval' | 'sequence'>;

/** Turns the organization's rows into views. A change is titled by what was paid for before it. */
export async function invoiceViewer(
  ctx: Context,
  organizationId: string,
): Promise<(row: Invoice) => InvoiceView> {
  const catalog = await getCatalog(ctx);
  const paid = await ctx.db.invoice.findMany({
    where: { organizationId, status: 'paid', planKey: { not: null } },
    select: { stripeSubscriptionId: true, planKey: true, interval: true, sequence: true },
    orderBy: { sequence: 'desc' },
  });
  return (row) => {
    const previous = paid.find(
      ({ stripeSubscriptionId, sequence }) =>
        stripeSubscriptionId === row.stripeSubscriptionId && sequence < row.sequence,
    );
    return toInvoiceView(row, subjectOf(catalog, row, previous));
  };
}

function toInvoiceView(row: Invoice, subject: string): InvoiceView {
  return {
    id: row.id,
    number: row.number,
    kind: row.kind,
    status: row.status as IssuedStatus,
    description: `${subject}, ${row.kind === 'usage' ? formatPeriod({ start: row.periodStart, end: row.periodEnd }) : formatMonth(row.month)}`,
    planKey: row.planKey,
    interval: row.interval,
    month: row.month,
    interim: row.interim !== null,
    span: { start: row.periodStart, end: row.periodEnd },
    totalCents: Number(row.totalCents),
    amountDueCents: Number(row.amountDueCents),
    carriedCents: row.carriedCents,
    lines: row.lines as InvoiceLine[],
    failed: row.failedAt !== null && row.status !== 'paid' && row.status !== 'void',
    needsAuthentication: row.needsAuthentication,
    hostedUrl: row.hostedUrl,
    pdfUrl: row.pdfUrl,
    linksStaleAt: linksStaleAt(row.issuedAt ?? row.createdAt, row.linksReadAt),
    stripeInvoiceId: row.stripeInvoiceId,
    stripePaymentId: row.stripePaymentId,
    createdAt: row.createdAt,
    issuedAt: row.issuedAt ?? row.createdAt,
    nextAttemptAt: row.nextAttemptAt,
    paidAt: row.paidAt,
  };
}

function subjectOf(
  catalog: Catalog,
  { kind, interim, planKey, interval, totalCents }: Invoice,
  previous?: PaidFor,
): string {
  if (kind === 'usage') return interim === null ? 'Usage' : 'Interim usage';
  if (planKey === null) return 'Invoice';
  const name = findPlan(catalog, planKey)?.name ?? planKey;
  if (totalCents < 0) return `${name} plan, with credit`;
  if (kind !== 'plan_change') return `${name} plan`;
  if (previous?.planKey !== planKey) return `Change to ${name}`;
  if (previous.interval === interval) return `More seats on ${name}`;
  return `${interval === 'year' ? 'Annual' : 'Monthly'} billing for ${name}`;
}
