import type { InvoiceLine } from '@/lib/domain/billing/invoice';
import { formatMonth, formatNumber } from '@/lib/domain/format';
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
import { toStatementView, type StatementView } from './list-statements';

interface RefusedStatement {
  statement: StatementView;
  /** Stripe's own error. */
  error: Error;
}

/**
 * Gives each statement that waits for one its invoice, oldest first. One that Stripe refuses, as
 * for its size, may be refused for good: it stays pending, and the later ones go ahead.
 */
export async function billStatements(
  ctx: Context,
  organizationId: string,
): Promise<RefusedStatement[]> {
  const where = { organizationId, status: 'pending' as const };
  if (!ctx.stripe || !(await ctx.db.statement.count({ where }))) return [];
  return takeTurn(ctx, SYSTEM, organizationId, async (turn) => {
    const waiting = await ctx.db.statement.findMany({ where, orderBy: { month: 'asc' } });
    const refused: RefusedStatement[] = [];
    for (const statement of waiting.map(toStatementView)) {
      await billStatement(turn, statement).catch((error: Error) => {
        if (!isRefusal(error)) throw error;
        refused.push({ statement, error });
      });
    }
    return refused;
  });
}

/**
 * Takes four kinds of request, and can die between any two. Stripe forgets idempotency keys after
 * a day, so it starts from what Stripe has for this month, and does only what is still missing.
 */
async function billStatement(turn: Turn, statement: StatementView): Promise<void> {
  const { ctx, organizationId, stripe, readPrice } = turn;
  const { month } = statement;
  const snapshot = await sync(turn);
  const { card } = snapshot;
  const earlier = await ctx.db.invoice.findMany({
    where: { organizationId, kind: 'usage', month },
    orderBy: { sequence: 'asc' },
  });
  const issued = earlier.find(({ status }) => status !== 'draft');

  let invoiceId = issued?.stripeInvoiceId;
  let unpaid = issued?.status === 'open' && issued.failedAt === null;
  if (invoiceId === undefined) {
    const target = { customerId: await customerFor(turn, snapshot), month };
    // A deleted customer's draft can no longer be added to.
    const draft = snapshot.invoices.find(
      (invoice) =>
        invoice.kind === 'usage' &&
        invoice.month === month &&
        invoice.customerId === target.customerId,
    );
    invoiceId =
      draft?.stripeInvoiceId ??
      (await sendOnce(turn, ['usage', target.customerId, month], (key) =>
        createUsageDraft(stripe, target, card?.id, key),
      ));
    for (const line of invoiceLines(statement)) {
      if (draft?.lines.some(({ meterKey }) => meterKey === line.meterKey)) continue;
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
    await tx.statement.updateMany({
      where: { organizationId, month },
      data: { status: 'invoiced', invoiceId: id },
    });
  });
}

function invoiceLines({ month, lines, carriedInCents }: StatementView): InvoiceLine[] {
  const usage = lines.map(({ meterKey, meterName, unit, billedUnits, amountCents }) => ({
    description: `${meterName}, ${formatMonth(month)}: ${formatNumber(billedUnits)} ${unit} billed`,
    amountCents,
    meterKey,
  }));
  const carried = {
    description: 'Usage carried over from earlier months',
    amountCents: carriedInCents,
    meterKey: null,
  };
  return [...usage, carried]
    .filter(({ amountCents }) => amountCents > 0)
    .map((line) => ({ ...line, proration: false }));
}
