import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';
import { EmptyState } from '@/components/ui/states';
import { Table, type Column } from '@/components/ui/table';
import { formatDate, formatExactCharge, formatNumber } from '@/lib/domain/format';
import type { Context } from '@/lib/services/context';
import {
  listRecentEvents,
  type RecentEvent,
} from '@/lib/services/insights/portal/list-recent-events';

const COLUMNS: Column<RecentEvent>[] = [
  {
    header: 'Time (UTC)',
    keepLabel: true,
    cell: ({ occurredAt }) => (
      <span className="sm:whitespace-nowrap">
        {formatDate(occurredAt)}{' '}
        <span className="text-muted">{occurredAt.toISOString().slice(11, 19)}</span>
      </span>
    ),
  },
  { header: 'Event id', cell: ({ id }) => <code className="code">{id}</code> },
  { header: 'Meter', cell: ({ meter }) => meter.name },
  {
    header: 'Operation',
    cell: ({ operation }) => operation && <span className="wrap-anywhere">{operation}</span>,
  },
  {
    header: 'Units',
    align: 'right',
    cell: ({ units, voided }) =>
      voided ? <s className="text-muted">{formatNumber(units)}</s> : formatNumber(units),
  },
  {
    header: 'Charge',
    align: 'right',
    cell: ({ mode, chargeNanos, voided }) => {
      if (voided) return <Badge tone="warning">Voided</Badge>;
      if (mode === 'live') return formatExactCharge(chargeNanos);
      return <Badge>{mode === 'test' ? 'Test' : 'History'}</Badge>;
    },
  },
];

export async function RecentEvents(props: {
  ctx: Context;
  organizationId: string;
}): Promise<ReactNode> {
  return (
    <Table
      caption="Recent events"
      columns={COLUMNS}
      rows={await listRecentEvents(props.ctx, props.organizationId)}
      rowKey={({ id }) => id}
      empty={
        <EmptyState title="No events yet">
          Send the request above, then reload this page.
        </EmptyState>
      }
    />
  );
}
