import { formatCents } from '@/lib/domain/format';
import type { Statement } from '@/lib/infra/database/types';
import { createStripe } from '@/lib/infra/stripe/client';
import { everyPage, TAGS } from '@/lib/infra/stripe/wire';
import { defineResource, type Context } from '@/lib/services/context';
import { totalCentsOf } from './compare-statements';

const stripeOf = defineResource('verify-stripe', ({ stripe }) => stripe && createStripe(stripe));

/** Each billed statement must have exactly one invoice at Stripe, for its total, and no other any. */
export async function compareWithStripe(
  ctx: Context,
  organizationId: string,
  statements: Statement[],
): Promise<string[]> {
  const stripe = stripeOf(ctx);
  if (!stripe) return [];
  const account = await ctx.db.billingAccount.findUnique({ where: { organizationId } });
  const customer = account?.stripeCustomerId;
  const invoices = customer
    ? await everyPage(stripe.v1.invoices.list({ customer, limit: 100 }))
    : [];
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
    const found = billed
      .filter((invoice) => invoice.month === month)
      .map(({ total, status }) => formatCents(total) + (status === 'void' ? ' (void)' : ''));
    const actual = found.join(' and ') || 'none';
    return actual === expected
      ? []
      : [`Stripe invoice for ${month}: is ${actual}, not ${expected}`];
  });
}
