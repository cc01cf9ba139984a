import type { ReactNode } from 'react';
import { organizationApi } from '@/components/admin/paths';
import { ActionButton } from '@/components/ui/action-button';
import { Card } from '@/components/ui/card';
import { EmptyState } from '@/components/ui/states';
import { Table } from '@/components/ui/table';
import type { StatementStatus } from '@/lib/domain/billing/statement';
import { formatCents } from '@/lib/domain/format';
import { formatPeriod, periodNoun, type UsagePeriod } from '@/lib/domain/periods/period';
import type { OrganizationDetail } from '@/lib/services/insights/admin/get-organization-detail';

const STATEMENT_STATES: Record<StatementStatus, string> = {
  nothing_due: 'Nothing due',
  carried: 'Carried over',
  pending: 'Waiting for Stripe',
  invoiced: 'Invoiced',
  external: 'For you to collect',
};

export function StatementsCard({
  detail: { organization, unfinalized, statements, openPeriods },
}: {
  detail: OrganizationDetail;
}): ReactNode {
  const rows = [
    ...unfinalized.map(({ period, usageCents }) => ({
      period,
      cents: usageCents,
      state: <FinalizeButton organizationId={organization.id} period={period} />,
    })),
    ...statements.map(({ period, totalCents, status }) => ({
      period,
      cents: totalCents,
      state: (
        <div className="space-y-1">
          <p>{STATEMENT_STATES[status]}</p>
          {openPeriods.includes(period.id) && (
            <FinalizeButton organizationId={organization.id} period={period} hasStatement />
          )}
        </div>
      ),
    })),
  ].toSorted((a, b) => (a.period.id < b.period.id ? 1 : -1));
  return (
    <Card
      flush
      title="Statements"
      description="A usage period is finalized by itself, 24 hours after it ends."
    >
      <Table
        caption="Statements"
        rows={rows}
        rowKey={({ period }) => period.id}
        empty={<EmptyState title="No ended period has usage yet" />}
        columns={[
          { header: 'Period', cell: ({ period }) => formatPeriod(period) },
          { header: 'Charges', align: 'right', cell: ({ cents }) => formatCents(cents) },
          { header: 'Status', align: 'right', cell: ({ state }) => state },
        ]}
      />
    </Card>
  );
}

interface FinalizeButtonProps {
  organizationId: string;
  period: UsagePeriod;
  /** The customer has finalized it, which leaves it open to the operator's late usage. */
  hasStatement?: boolean;
}

function FinalizeButton({ organizationId, period, hasStatement }: FinalizeButtonProps): ReactNode {
  const noun = periodNoun(period);
  const [verb, effect] = hasStatement
    ? [
        'Close',
        `The customer has finalized this ${noun}, but it still takes your late usage. Once closed, it will take no more.`,
      ]
    : ['Finalize', `The ${noun} will take no more late usage, and its charges are billed.`];
  return (
    <ActionButton
      size="sm"
      method="POST"
      path={organizationApi(organizationId, 'finalize')}
      body={{ month: period.id }}
      confirm={{
        title: `${verb} ${formatPeriod(period)}?`,
        description: `${effect} This cannot be undone.`,
        label: `${verb} ${noun}`,
      }}
    >
      {verb} now
    </ActionButton>
  );
}
