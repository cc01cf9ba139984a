import { isDeepStrictEqual } from 'node:util';
import { nextAttemptOf } from '@/lib/domain/billing/collection';
import { isForgone, type Snapshot } from '@/lib/domain/billing/snapshot';
import type { Invoice, Transaction } from '@/lib/infra/database/types';
import { newId } from '@/lib/infra/ids';
import { publishNotice } from '@/lib/services/accounts/notices/publish-notice';
import type { Turn } from './turn';

type InvoiceNotice = 'invoice_created' | 'invoice_failed' | 'invoice_paid';
type Progress = Pick<Invoice, 'status' | 'failedAt'>;

export async function storeInvoices(
  { ctx, organizationId }: Turn,
  tx: Transaction,
  { invoices, subscriptions, vanishedInvoiceIds, card }: Snapshot,
): Promise<void> {
  if (vanishedInvoiceIds.length > 0) {
    const where = { organizationId, stripeInvoiceId: { in: vanishedInvoiceIds } };
    await tx.invoice.deleteMany({ where: { ...where, status: 'draft' } });
    await tx.invoice.updateMany({ where, data: { status: 'void' } });
  }
  const ids = invoices.map(({ stripeInvoiceId }) => stripeInvoiceId);
  const stored = await tx.invoice.findMany({
    where: { organizationId, stripeInvoiceId: { in: ids } },
  });

  for (const invoice of invoices) {
    const { attempted, customerId, ...remote } = invoice;
    const before = stored.find(({ stripeInvoiceId }) => stripeInvoiceId === remote.stripeInvoiceId);
    const failing = remote.status === 'open' && (attempted || (remote.kind === 'usage' && !card));
    // An admin who moves a customer to a managed plan forgives the renewal.
    const justForgone =
      before?.status !== 'void' &&
      isForgone(remote, subscriptions) &&
      !(await tx.payer.count({ where: { organizationId, managedPlanKey: { not: null } } }));
    const data = {
      ...remote,
      forgone: justForgone || (before?.forgone ?? false),
      totalCents: BigInt(remote.totalCents),
      amountDueCents: BigInt(remote.amountDueCents),
      nextAttemptAt: nextAttemptOf(invoice, card !== null, ctx.clock.now()),
      failedAt: before?.failedAt ?? (failing ? ctx.clock.now() : null),
    };
    if (before && isDeepStrictEqual(before, { ...before, ...data })) continue;
    const id = before?.id ?? newId('inv');
    await tx.invoice.upsert({
      where: { organizationId_id: { organizationId, id } },
      create: { organizationId, id, ...data },
      update: data,
      select: { id: true },
    });
    const told = noticesSoFar(before);
    for (const type of noticesSoFar(data).filter((notice) => !told.includes(notice))) {
      await publishNotice(ctx, tx, {
        type,
        organizationId,
        data: {
          invoice_id: id,
          amount_usd_cents: remote.totalCents,
          status: remote.status,
          period: remote.month,
          stripe_invoice_url: remote.hostedUrl,
        },
      });
    }
  }
}

/** None of these can become untrue, so each is published once: when it first appears here. */
function noticesSoFar(invoice: Progress | undefined): InvoiceNotice[] {
  if (!invoice || invoice.status === 'draft') return [];
  const notices: InvoiceNotice[] = ['invoice_created'];
  if (invoice.failedAt) notices.push('invoice_failed');
  if (invoice.status === 'paid') notices.push('invoice_paid');
  return notices;
}
