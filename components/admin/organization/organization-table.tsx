import type { ReactNode } from 'react';
import { OrganizationLink } from '@/components/admin/organization-link';
import { Table } from '@/components/ui/table';
import { formatCents } from '@/lib/domain/format';
import type { OrganizationPage } from '@/lib/services/insights/admin/list-organizations';
import { StatusBadges } from './status-badge';
import { UsageBar } from './usage-bar';

export function OrganizationTable({
  page: { rows, meter },
  empty,
}: {
  page: OrganizationPage;
  empty: ReactNode;
}): ReactNode {
  return (
    <Table
      caption="Organizations"
      rows={rows}
      rowKey={({ organization }) => organization.id}
      empty={empty}
      columns={[
        {
          header: 'Organization',
          cell: ({ organization: { id, name, billingEmail } }) => (
            <div>
              <OrganizationLink id={id} name={name} />
              <p className="text-xs text-muted wrap-anywhere">{billingEmail ?? id}</p>
            </div>
          ),
        },
        {
          header: 'Plan',
          cell: ({ plan, organization }) => (
            <div>
              {plan.name}
              {organization.overrides !== null && (
                <p className="text-xs text-muted">With overrides</p>
              )}
            </div>
          ),
        },
        { header: 'Status', cell: (row) => <StatusBadges row={row} /> },
        {
          header: meter.name,
          align: 'right',
          cell: ({ used, allowance }) => (
            <UsageBar label={meter.name} used={used} allowance={allowance} />
          ),
        },
        {
          header: 'Usage charges',
          align: 'right',
          cell: ({ spendCents, waivedCents }) => (
            <div>
              {formatCents(spendCents)}
              {waivedCents > 0 && (
                <p className="text-xs text-muted">{formatCents(waivedCents)} waived</p>
              )}
            </div>
          ),
        },
        {
          header: 'Unbilled',
          align: 'right',
          cell: ({ unbilledCents }) => formatCents(unbilledCents),
        },
      ]}
    />
  );
}
