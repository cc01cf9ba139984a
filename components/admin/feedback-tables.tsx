import type { ReactNode } from 'react';
import { EmptyState } from '@/components/ui/states';
import { Table, type Column } from '@/components/ui/table';
import { sentenceCase } from '@/lib/domain/audit/describe-change';
import { findPlan } from '@/lib/domain/catalog/lookup';
import type { Catalog } from '@/lib/domain/catalog/types';
import { formatDate } from '@/lib/domain/format';
import type { CancellationRow, SalesRequestRow } from '@/lib/services/billing/list-feedback';
import { OrganizationLink } from './organization-link';

interface FeedbackTableProps<Row> {
  rows: Row[];
  catalog: Catalog;
  linkOrganizations?: boolean;
}

export function SalesRequestsTable(props: FeedbackTableProps<SalesRequestRow>): ReactNode {
  return (
    <Table
      caption="Sales requests"
      rows={props.rows}
      empty={
        <EmptyState title="No sales requests yet">
          They arrive when a customer chooses a contact-sales plan.
        </EmptyState>
      }
      columns={[
        ...originColumns(props),
        { header: 'Email', cell: ({ email }) => written(email) },
        { header: 'Message', cell: ({ message }) => written(message) },
      ]}
    />
  );
}

export function CancellationsTable(props: FeedbackTableProps<CancellationRow>): ReactNode {
  return (
    <Table
      caption="Cancellations"
      rows={props.rows}
      empty={
        <EmptyState title="No cancellations yet">A customer who cancels is asked why.</EmptyState>
      }
      columns={[
        ...originColumns(props),
        { header: 'Reason', cell: ({ reason }) => written(reason && sentenceCase(reason)) },
        { header: 'Feedback', cell: ({ feedback }) => written(feedback) },
      ]}
    />
  );
}

type Origin = SalesRequestRow | CancellationRow;

function originColumns({
  catalog,
  linkOrganizations,
}: FeedbackTableProps<Origin>): Column<Origin>[] {
  const organization: Column<Origin> = {
    header: 'Organization',
    cell: (row) => <OrganizationLink id={row.organizationId} name={row.organizationName} />,
  };
  return [
    ...(linkOrganizations ? [organization] : []),
    {
      header: 'Date',
      cell: ({ createdAt }) => <span className="whitespace-nowrap">{formatDate(createdAt)}</span>,
    },
    { header: 'Plan', cell: ({ planKey }) => findPlan(catalog, planKey)?.name ?? planKey },
  ];
}

function written(text: string | null): ReactNode {
  if (!text) return <span className="text-muted">Not given</span>;
  return <p className="max-w-md whitespace-pre-line wrap-anywhere">{text}</p>;
}
