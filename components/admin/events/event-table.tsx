import type { ReactNode } from 'react';
import { OrganizationLink } from '@/components/admin/organization-link';
import { formatMoment } from '@/components/format';
import { Badge } from '@/components/ui/badge';
import { EmptyState } from '@/components/ui/states';
import { Table } from '@/components/ui/table';
import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Catalog } from '@/lib/domain/catalog/types';
import { formatExactCharge, formatNumber } from '@/lib/domain/format';
import type { SearchedEvent } from '@/lib/services/insights/admin/search-events';
import { VoidEventButton } from './void-event-button';

const NOTE = 'text-xs wrap-anywhere text-muted';

export function EventTable({
  events,
  catalog,
}: {
  events: SearchedEvent[];
  catalog: Catalog;
}): ReactNode {
  return (
    <Table
      caption="Events"
      rows={events}
      rowKey={({ sequence }) => sequence}
      empty={
        <EmptyState title="No event found">
          An id must match exactly. An event that was refused is not stored.
        </EmptyState>
      }
      columns={[
        {
          header: 'Event',
          cell: ({ id, occurredAt, importId }) => (
            <div>
              <code className="code">{id}</code>
              <p className={NOTE}>{formatMoment(occurredAt)}</p>
              {importId && <p className={NOTE}>Import {importId}</p>}
            </div>
          ),
        },
        {
          header: 'Organization',
          cell: (event) => (
            <OrganizationLink id={event.organizationId} name={event.organizationName} />
          ),
        },
        {
          header: 'Units',
          align: 'right',
          cell: ({ units, meterKey, operation }) => (
            <div>
              {formatNumber(units)}
              <p className={NOTE}>
                {findMeter(catalog, meterKey)?.name ?? meterKey}
                {operation && ` · ${operation}`}
              </p>
            </div>
          ),
        },
        {
          header: 'Charge when sent',
          align: 'right',
          cell: ({ mode, chargeNanos, waivedNanos }) => (
            <div>
              {mode === 'live' ? (
                formatExactCharge(chargeNanos)
              ) : (
                <Badge>{mode === 'test' ? 'Test' : 'History'}</Badge>
              )}
              {waivedNanos > 0n && <p className={NOTE}>{formatExactCharge(waivedNanos)} waived</p>}
            </div>
          ),
        },
        {
          header: 'Actions',
          hideHeader: true,
          align: 'right',
          cell: (event) => (
            <VoidEventButton
              organizationId={event.organizationId}
              eventId={event.id}
              reason={event.void?.reason}
            />
          ),
        },
      ]}
    />
  );
}
