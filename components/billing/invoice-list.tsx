import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';
import { Link, LinkButton } from '@/components/ui/link';
import { EmptyState } from '@/components/ui/states';
import { Table } from '@/components/ui/table';
import { formatCents, formatDate } from '@/lib/domain/format';
import type { InvoiceView } from '@/lib/services/billing/invoices/list-invoices';

export function InvoiceStatus({ status, failed, totalCents }: InvoiceView): ReactNode {
  if (status === 'paid' && totalCents < 0) return <Badge tone="success">Credited</Badge>;
  if (status === 'paid') return <Badge tone="success">Paid</Badge>;
  if (status === 'void') return <Badge>Void</Badge>;
  return <Badge tone="warning">{failed || status === 'uncollectible' ? 'Unpaid' : 'Open'}</Badge>;
}

export function InvoiceList({ invoices }: { invoices: InvoiceView[] }): ReactNode {
  return (
    <Table
      caption="Invoices, newest first"
      rows={invoices}
      rowKey={({ id }) => id}
      empty={
        <EmptyState
          title="No invoices yet"
          action={<LinkButton href="/dashboard/plan">See plans</LinkButton>}
        >
          The first comes when you subscribe.
        </EmptyState>
      }
      columns={[
        {
          header: 'Invoice',
          cell: ({ id, description }) => (
            <Link className="link" href={`/dashboard/invoices/${id}`}>
              {description}
            </Link>
          ),
        },
        { header: 'Number', cell: ({ number }) => <span className="text-muted">{number}</span> },
        { header: 'Date', cell: ({ issuedAt }) => formatDate(issuedAt) },
        { header: 'Status', cell: (invoice) => <InvoiceStatus {...invoice} /> },
        { header: 'Total', align: 'right', cell: ({ totalCents }) => formatCents(totalCents) },
        {
          header: 'Paid by card',
          align: 'right',
          cell: ({ status, amountDueCents }) => formatCents(status === 'paid' ? amountDueCents : 0),
        },
      ]}
    />
  );
}
