import type Stripe from 'stripe';

import { formatCents } from '@/lib/domain/format';

import { undefinedIfMissing } from '@/lib/infra/stripe/errors';
import { readBillTags } from '@/lib/infra/stripe/usage-tags';
import { everyPage } from '@/lib/infra/stripe/wire';
import { withGateway } from '@/lib/services/billing/gateway';
import type { StatementView } from '@/lib/services/billing/statements/list-statements';
import type { Context } from '@/lib/services/context';

/**
 * Each billed statement and interim bill must have exactly one invoice at Stripe, for its total, and no other any.
 * That one may be void, which is how a bill is forgiven.
 */
export async function compareWithStripe(
  ctx: Context,
  organizationId: string,
  statements: StatementView[],
): Promise<string[]> {
  if (!ctx.stripe) return [];
  const invoices = await withGateway(ctx, ({ stripe }) =>
    findInvoices(ctx, stripe, organizationId),
  );
  const billed = invoices.flatMap(({ metadata, status, total }) => {
    const bill = readBillTags(metadata);
    return bill && status !== 'draft'
      ? [{ name: nameOf(bill.period.id, bill.interim), status, total }]
      : [];
  });
  const interims = await ctx.db.interimBill.findMany({ where: { organizationId } });
  const bills = [
    ...statements.map(({ period, status, totalCents }) => ({
      name: period.id,
      status,
      totalCents,
    })),
    ...interims.map(({ periodId, number, invoiceId, amountCents }) => ({
      name: nameOf(periodId, number),
      status: invoiceId === null ? 'pending' : 'invoiced',
      totalCents: Number(amountCents),
    })),
  ];
  return [...new Set([...bills, ...billed].map(({ name }) => name))].flatMap((name) => {
    const bill = bills.find((each) => each.name === name);
    if (bill?.status === 'pending') return [`statement ${name}: is still waiting for its invoice`];
    const expected = bill?.status === 'invoiced' ? formatCents(bill.totalCents) : 'none';
    const own = billed.filter((invoice) => invoice.name === name);
    const standing = own.filter(({ status }) => status !== 'void');
    const found = standing.length > 0 || expected === 'none' ? standing : own.slice(0, 1);
    const actual = found.map(({ total }) => formatCents(total)).join(' and ') || 'none';
    return actual === expected ? [] : [`Stripe invoice for ${name}: is ${actual}, not ${expected}`];
  });
}

function nameOf(periodId: string, interim: number | null): string {
  return interim === null ? periodId : `${periodId} (interim ${interim})`;
}

/** The customer's, and the usage invoices of any customer that it has replaced. */
async function findInvoices(
  { db }: Context,
  stripe: Stripe,
  organizationId: string,
): Promise<Stripe.Invoice[]> {
  const payer = await db.payer.findUnique({ where: { organizationId } });
  const customer = payer?.stripeCustomerId;
  const listing = customer
    ? everyPage(stripe.v1.invoices.list({ customer, limit: 100 }))
    : undefined;
  const invoices = (await listing?.catch(undefinedIfMissing)) ?? [];
  const others = await db.invoice.findMany({
    where: {
      organizationId,
      kind: 'usage',
      stripeInvoiceId: { notIn: invoices.map(({ id }) => id) },
    },
    select: { stripeInvoiceId: true },
  });
  for (const { stripeInvoiceId } of others) {
    const invoice = await stripe.v1.invoices.retrieve(stripeInvoiceId).catch(undefinedIfMissing);
    if (invoice) invoices.push(invoice);
  }
  return invoices;
}
