import { billOfStatement, interimBill, type UsageBill } from '@/lib/domain/billing/usage-bill';
import {
  addUsageLine,
  attemptPayment,
  createUsageDraft,
  finalizeInvoice,
} from '@/lib/infra/stripe/change-invoice';
import { isRefusal } from '@/lib/infra/stripe/errors';
import { readInvoice } from '@/lib/infra/stripe/read-invoices';
import { customerFor } from '@/lib/services/billing/checkout/ensure-customer';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import { storeSnapshot } from '@/lib/services/billing/sync/store-snapshot';
import { sendOnce, SYSTEM, takeTurn, type Turn } from '@/lib/services/billing/sync/turn';
import type { Context } from '@/lib/services/context';
import { getPeriod } from '@/lib/services/metering/periods/read-periods';
import { readStatements } from './list-statements';

interface RefusedBill {
  bill: UsageBill;
  /** Stripe's own error. */
  error: Error;
}

/**
 * Gives each interim bill and statement that waits for one its invoice, oldest first. One that
 * Stripe refuses, as for its size, may be refused for good: it waits on, and the later ones go ahead.
 */
export async function billWhatWaits(ctx: Context, organizationId: string): Promise<RefusedBill[]> {
  if (!ctx.stripe || (await readWaitingBills(ctx, organizationId)).length === 0) return [];
  return takeTurn(ctx, SYSTEM, organizationId, async (turn) => {
    const refused: RefusedBill[] = [];
    for (const bill of await readWaitingBills(ctx, organizationId)) {
      await sendBill(turn, bill).catch((error: Error) => {
        if (!isRefusal(error)) throw error;
        refused.push({ bill, error });
      });
    }
    return refused;
  });
}

async function readWaitingBills(ctx: Context, organizationId: string): Promise<UsageBill[]> {
  const bills: UsageBill[] = [];
  const interims = await ctx.db.interimBill.findMany({
    where: { organizationId, invoiceId: null },
    orderBy: [{ periodId: 'asc' }, { number: 'asc' }],
  });
  for (const { periodId, number, amountCents } of interims) {
    bills.push(
      interimBill(await getPeriod(ctx, organizationId, periodId), number, Number(amountCents)),
    );
  }
  const statements = await readStatements(ctx.db, organizationId, { status: 'pending' });
  return [...bills, ...statements.reverse().map(billOfStatement)];
}

/**
 * Takes four kinds of request, and can die between any two. Stripe forgets idempotency keys after
 * a day, so it starts from what Stripe has for this bill, and does only what is still missing.
 */
async function sendBill(turn: Turn, bill: UsageBill): Promise<void> {
  const { ctx, organizationId, stripe, readPrice } = turn;
  const { interim } = bill;
  const month = bill.period.id;
  const snapshot = await sync(turn);
  const { card } = snapshot;
  const earlier = await ctx.db.invoice.findMany({
    where: { organizationId, kind: 'usage', month, interim },
    orderBy: { sequence: 'asc' },
  });
  const issued = earlier.find(({ status }) => status !== 'draft');

  let invoiceId = issued?.stripeInvoiceId;
  let unpaid = issued?.status === 'open' && issued.failedAt === null;
  if (invoiceId === undefined) {
    const target = { customerId: await customerFor(turn, snapshot), ...bill };
    // A deleted customer's draft can no longer be added to.
    const draft = snapshot.invoices.find(
      (invoice) =>
        invoice.kind === 'usage' &&
        invoice.month === month &&
        invoice.interim === interim &&
        invoice.customerId === target.customerId,
    );
    invoiceId =
      draft?.stripeInvoiceId ??
      (await sendOnce(
        turn,
        ['usage', target.customerId, interim ? `${month}/${interim}` : month],
        (key) => createUsageDraft(stripe, target, card?.id, key),
      ));
    for (const line of bill.lines) {
      if (draft?.lines.some(({ id }) => id === line.id)) continue;
      await addUsageLine(stripe, target, invoiceId, line);
    }
    unpaid = await finalizeInvoice(stripe, invoiceId);
  }
  if (unpaid && card) await attemptPayment(stripe, invoiceId, card.id);

  const invoice = await readInvoice(stripe, readPrice, invoiceId);
  const stripeInvoiceId = invoiceId;
  // Only the invoice has changed, unless it made the customer or used their balance.
  const current = snapshot.customer?.balanceCents === 0 ? snapshot : await sync(turn);
  const others = current.invoices.filter((other) => other.stripeInvoiceId !== stripeInvoiceId);
  const invoices = invoice ? [...others, invoice] : others;
  await storeSnapshot(turn, { ...current, invoices }, async (tx) => {
    const { id } = await tx.invoice.findFirstOrThrow({
      where: { organizationId, stripeInvoiceId },
    });
    await (interim === null
      ? tx.statement.updateMany({
          where: { organizationId, month },
          data: { status: 'invoiced', invoiceId: id },
        })
      : tx.interimBill.updateMany({
          where: { organizationId, periodId: month, number: interim },
          data: { invoiceId: id },
        }));
  });
}
