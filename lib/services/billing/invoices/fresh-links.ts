import pLimit from 'p-limit';
import { readInvoiceLinks } from '@/lib/infra/stripe/read-invoices';
import { withGateway } from '@/lib/services/billing/gateway';
import type { Context } from '@/lib/services/context';

const AT_ONCE = 4;
const LONGEST_WAIT_MS = 6000;

interface Linked {
  id: string;
  stripeInvoiceId: string;
  linksStaleAt: Date;
}

/** Replaces links that are about to expire. While Stripe is away, the stored ones are given. */
export async function withFreshLinks<Invoice extends Linked>(
  ctx: Context,
  organizationId: string,
  invoices: Invoice[],
): Promise<Invoice[]> {
  const now = ctx.clock.now();
  let deadlineMs = performance.now() + LONGEST_WAIT_MS;
  return pLimit(AT_ONCE).map(invoices, async (invoice) => {
    if (!ctx.stripe || invoice.linksStaleAt > now || performance.now() > deadlineMs) return invoice;
    try {
      const links = await withGateway(ctx, ({ stripe }) =>
        readInvoiceLinks(stripe, invoice.stripeInvoiceId),
      );
      await ctx.db.invoice.updateMany({
        where: { organizationId, id: invoice.id },
        data: { ...links, linksReadAt: now },
      });
      return { ...invoice, ...links };
    } catch (err) {
      ctx.log.warn({ err, organizationId }, "An invoice's links could not be renewed.");
      deadlineMs = 0;
      return invoice;
    }
  });
}
