import type { Metadata } from 'next';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { z } from 'zod';
import { firstValues, type SearchParams } from '@/app/_lib/search-params';
import { requireViewer, viewerHas } from '@/app/_lib/viewer';
import { BillingOnly } from '@/components/billing/billing-only';
import { describeCard } from '@/components/billing/describe';
import { InvoiceList } from '@/components/billing/invoice-list';
import { PaymentBanner } from '@/components/billing/payment-banner';
import { PortalButton } from '@/components/billing/portal-button';
import { StatementCard } from '@/components/billing/statement-card';
import { BillingEmailCard } from '@/components/organization/billing-email-card';
import { Card } from '@/components/ui/card';
import { PageHeader } from '@/components/ui/page-header';
import { Pagination } from '@/components/ui/pagination';
import { Loadable } from '@/components/ui/panel';
import { ApiScope } from '@/components/ui/use-api';
import { formatCents } from '@/lib/domain/format';
import { getPaymentProblem } from '@/lib/services/billing/invoices/get-payment-problem';
import { listInvoices } from '@/lib/services/billing/invoices/list-invoices';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import { purchaseObstacle } from '@/lib/services/billing/subscription/self-service';

export const metadata: Metadata = { title: 'Invoices' };

const PAGE_SIZE = 10;
const pageSchema = z.coerce.number().int().min(1).max(100_000).catch(1);

const HEADER = (
  <PageHeader
    title="Invoices"
    description="Your plan is billed ahead. Usage has an invoice of its own, a day after each usage period ends."
  />
);

export default async function InvoicesPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  const { organizationId } = viewer;
  if (!viewerHas(viewer, 'billing')) return <BillingOnly header={HEADER} />;
  const params = await firstValues(searchParams);
  const page = pageSchema.parse(params.page);
  const offset = (page - 1) * PAGE_SIZE;
  const [view, problem, { invoices, total, nextCursor }] = await Promise.all([
    getSubscription(ctx, organizationId),
    getPaymentProblem(ctx, organizationId),
    listInvoices(ctx, organizationId, { pageSize: PAGE_SIZE, offset, showsLinks: false }),
  ]);
  if (page > 1 && invoices.length === 0) redirect('/dashboard/invoices');
  const pagination = (
    <Pagination
      summary={`${offset + 1} to ${offset + invoices.length} of ${total}`}
      previousLabel="Newer"
      nextLabel="Older"
      previousHref={page > 1 ? `?page=${page - 1}` : undefined}
      nextHref={nextCursor ? `?page=${page + 1}` : undefined}
    />
  );

  return (
    <ApiScope organizationId={organizationId}>
      {HEADER}
      {problem && <PaymentBanner problem={problem} canManage />}
      <div className="grid grid-cols-1 gap-5 lg:grid-cols-2">
        <Card
          title="Card"
          description="Stripe keeps it, with your billing address."
          action={
            <PortalButton size="sm" disabledReason={purchaseObstacle(ctx, view)}>
              Manage in Stripe
            </PortalButton>
          }
        >
          <p className="font-medium">{view.card ? describeCard(view.card) : 'None on file'}</p>
          {view.creditCents > 0 && (
            <p className="text-muted">{formatCents(view.creditCents)} of credit is used first.</p>
          )}
        </Card>
        <BillingEmailCard email={view.billingEmail} />
      </div>
      <Card title="Invoice history" flush footer={total > PAGE_SIZE && pagination}>
        <InvoiceList invoices={invoices} />
      </Card>
      <Loadable height={320} cardTitle="Usage statements">
        <StatementCard ctx={ctx} organizationId={organizationId} month={params.month} />
      </Loadable>
    </ApiScope>
  );
}
