import type Stripe from 'stripe';
import { totalCentsOf } from '@/lib/domain/billing/statement';
import { formatCents } from '@/lib/domain/format';
import type { Statement } from '@/lib/infra/database/types';
import { undefinedIfMissing } from '@/lib/infra/stripe/errors';
import { everyPage, TAGS } from '@/lib/infra/stripe/wire';
import { withGateway } from '@/lib/services/billing/gateway';
import type { Context } from '@/lib/services/context';

/**
 * Each billed statement must have exactly one invoice at Stripe, for its total, and no other any.
 * That one may be void, which is how a bill is forgiven.
 */
export async function compareWithStripe(
  ctx: Context,
  organizationId: string,
  statements: Statement[],
): Promise<string[]> {
  if (!ctx.stripe) return [];
  const invoices = await withGateway(ctx, ({ stripe }) =>
    findInvoices(ctx, stripe, organizationId),
  );
  const billed = invoices.flatMap(({ metadata, status, total }) => {
    const month = metadata?.[TAGS.statement];
    return month && status !== 'draft' ? [{ month, status, total }] : [];
  });

  return [...new Set([...statements, ...billed].map(({ month }) => month))].flatMap((month) => {
    const statement = statements.find((each) => each.month === month);
    if (statement?.status === 'pending')
      return [`statement ${month}: is still waiting for its invoice`];
    const expected =
      statement?.status === 'invoiced' ? formatCents(totalCentsOf(statement)) : 'none';
    const own = billed.filter((invoice) => invoice.month === month);
    const standing = own.filter(({ status }) => status !== 'void');
    const found = standing.length > 0 || expected === 'none' ? standing : own.slice(0, 1);
    const actual = found.map(({ total }) => formatCents(total)).join(' and ') || 'none';
    return actual === expected
      ? []
      : [`Stripe invoice for ${month}: is ${actual}, not ${expected}`];
  });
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
