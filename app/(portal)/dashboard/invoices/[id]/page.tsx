import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { orNotFound } from '@/app/_lib/or-not-found';
import { requireViewer, viewerHas } from '@/app/_lib/viewer';
import { BillLines } from '@/components/billing/bill-lines';
import { BillingOnly } from '@/components/billing/billing-only';
import { InvoiceStatus } from '@/components/billing/invoice-list';
import { withBalance } from '@/components/billing/receipt';
import { Card } from '@/components/ui/card';
import { LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';
import { DetailList } from '@/components/ui/stat';
import { sumCents } from '@/lib/domain/billing/statement';
import { formatCents, formatDate } from '@/lib/domain/format';
import { formatPeriod, isCalendarMonth } from '@/lib/domain/periods/period';
import { getInvoice, type InvoiceView } from '@/lib/services/billing/invoices/list-invoices';

export const metadata: Metadata = { title: 'Invoice' };

const BACK = { href: '/dashboard/invoices', label: 'All invoices' };

export default async function InvoicePage({
  params,
}: {
  params: Promise<{ id: string }>;
}): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  const { organizationId } = viewer;
  if (!viewerHas(viewer, 'billing')) return <BillingOnly header={<PageHeader title="Invoice" />} />;
  const invoice = await orNotFound(getInvoice(ctx, organizationId, (await params).id));
  const { status, month, span, hostedUrl, pdfUrl, paidAt, amountDueCents } = invoice;
  const unpaid = status === 'open' || status === 'uncollectible';
  const lines = invoice.lines.map(({ description, amountCents, meterKey }) => ({
    label: description,
    amountCents,
    meterKey,
  }));
  // Either can be set up in Stripe's Dashboard.
  const adjustment = {
    label: 'Discounts and tax',
    amountCents: invoice.totalCents - sumCents(lines),
  };
  const lastLine = unpaid ? 'Amount due' : status === 'paid' ? 'Paid by card' : 'Voided';
  const dates =
    invoice.kind === 'usage'
      ? formatPeriod(span)
      : `${formatDate(span.start)} to ${formatDate(span.end)}`;

  return (
    <>
      <PageHeader
        title={invoice.description}
        back={BACK}
        action={
          <>
            {pdfUrl && <LinkButton href={pdfUrl}>Download PDF</LinkButton>}
            {hostedUrl && (
              <LinkButton variant={unpaid ? 'primary' : 'secondary'} href={hostedUrl}>
                {unpaid ? 'Pay this invoice' : 'View in Stripe'}
              </LinkButton>
            )}
          </>
        }
      />
      <div className="grid grid-cols-1 items-start gap-5 xl:grid-cols-[minmax(0,1fr)_21rem]">
        <Card title="Lines" description={explain(invoice)}>
          <BillLines
            {...{ ctx, organizationId, month }}
            lines={withBalance(
              adjustment.amountCents ? [...lines, adjustment] : lines,
              amountDueCents,
              invoice.carriedCents,
            )}
            total={{ label: lastLine, amountCents: amountDueCents }}
          />
        </Card>
        <Card title="Details">
          <DetailList
            items={[
              { label: 'Status', value: <InvoiceStatus {...invoice} /> },
              { label: 'Number', value: invoice.number },
              { label: 'Total', value: formatCents(invoice.totalCents) },
              { label: 'Period', value: dates },
              { label: 'Issued', value: formatDate(invoice.issuedAt) },
              ...(paidAt
                ? [
                    {
                      label: amountDueCents > 0 ? 'Paid on' : 'Settled on',
                      value: formatDate(paidAt),
                    },
                  ]
                : []),
            ]}
          />
        </Card>
      </div>
    </>
  );
}

function explain({ kind, interim, span }: InvoiceView): string | undefined {
  if (interim) {
    return 'Your spend reached the amount at which it is invoiced without waiting. The statement at the period’s end deducts this, so you pay it once.';
  }
  if (kind !== 'usage' || isCalendarMonth(span)) return undefined;
  return 'This usage period is not a calendar month: it begins or ends with your subscription’s dates.';
}
