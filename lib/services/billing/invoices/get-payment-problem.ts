import { UNPAID_STATUSES } from '@/lib/domain/billing/invoice';
import { sortUnpaid, type Unpaid } from '@/lib/domain/billing/debts';
import { readTenure } from '@/lib/domain/tenure';
import { isSuspended } from '@/lib/domain/terms';
import type { Invoice, Transaction } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { invoiceViewer, type InvoiceView } from './list-invoices';

export interface PaymentProblem {
  /** `upgrade` is no debt: the plan only stays as it is until the invoice is paid. */
  kind: 'renewal' | 'usage' | 'upgrade';
  /** The one to pay first, at its `hostedUrl`. */
  invoice: InvoiceView;
  suspended: boolean;
  /** Whether a failed interim invoice stops usage that costs money. */
  paymentRequired: boolean;
  /** When an unpaid usage invoice will suspend service, if that lies ahead. */
  suspendsAt: Date | null;
}

/** Unpaid invoices that bear on service, oldest first. */
export async function findUnpaidInvoices(
  db: Transaction,
  organizationId: string,
): Promise<Unpaid<Invoice>> {
  const unpaid = await db.invoice.findMany({
    where: { organizationId, status: { in: [...UNPAID_STATUSES] } },
    orderBy: [{ createdAt: 'asc' }, { sequence: 'asc' }],
  });
  if (unpaid.length === 0) return { debts: [], upgrade: undefined };
  return sortUnpaid(unpaid, await db.subscription.findMany({ where: { organizationId } }));
}

/** What the banner should ask the customer to pay, if anything. */
export async function getPaymentProblem(
  ctx: Context,
  organizationId: string,
): Promise<PaymentProblem | null> {
  const { debts, upgrade } = await findUnpaidInvoices(ctx.db, organizationId);
  const invoice = debts[0] ?? upgrade;
  if (!invoice) return null;
  const organization = await getOrganization(ctx.db, organizationId);
  const suspended = isSuspended(organization, ctx.clock.now());
  const debt = invoice.kind === 'usage' ? 'usage' : 'renewal';
  return {
    kind: invoice === upgrade ? 'upgrade' : debt,
    invoice: (await invoiceViewer(ctx, organizationId))(invoice),
    suspended,
    paymentRequired: readTenure(organization.tenure).paymentRequired,
    suspendsAt: suspended ? null : organization.suspendedAt,
  };
}
