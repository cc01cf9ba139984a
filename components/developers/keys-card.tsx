import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { ROLE_NAMES } from '@/components/shell/role-names';
import { ActionButton } from '@/components/ui/action-button';
import { Badge } from '@/components/ui/badge';
import { Card } from '@/components/ui/card';
import { EmptyState } from '@/components/ui/states';
import { Table, type Column } from '@/components/ui/table';
import { formatDate } from '@/lib/domain/format';
import type { Context } from '@/lib/services/context';
import { listKeys, type KeySummary } from '@/lib/services/accounts/keys/list-keys';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';
import { CreateKey } from './create-key';
import type { RequestExample } from './first-request';

const COLUMNS: Column<KeySummary>[] = [
  {
    header: 'Name',
    cell: ({ name, id }) => (
      <>
        <span className="font-medium wrap-anywhere">{name}</span>{' '}
        <code className="block font-mono text-xs font-normal wrap-anywhere text-muted">{id}</code>
      </>
    ),
  },
  { header: 'Key', cell: ({ hint }) => <code className="code whitespace-nowrap">{hint}</code> },
  { header: 'Role', cell: ({ role }) => ROLE_NAMES[role] },
  {
    header: 'Mode',
    cell: ({ test }) => <Badge tone={test ? 'neutral' : 'success'}>{test ? 'Test' : 'Live'}</Badge>,
  },
  { header: 'Created', cell: ({ createdAt }) => formatDate(createdAt) },
  {
    header: 'Actions',
    hideHeader: true,
    align: 'right',
    cell: ({ id, name }) => (
      <ActionButton
        size="sm"
        aria-label={`Revoke ${name}`}
        method="DELETE"
        path={`/api/v1/billing/keys/${id}`}
        confirm={{
          title: `Revoke “${name}”?`,
          description: 'The very next request with this key is refused. This cannot be undone.',
          label: 'Revoke key',
          danger: true,
        }}
      >
        Revoke
      </ActionButton>
    ),
  },
];

interface KeysCardProps {
  ctx: Context;
  organizationId: string;
  example: RequestExample;
}

export async function KeysCard({
  ctx,
  organizationId,
  example,
}: KeysCardProps): Promise<ReactNode> {
  const [keys, { terms }] = await Promise.all([
    listKeys(ctx, organizationId),
    getTerms(ctx, organizationId),
  ]);
  const { name, maxApiKeys } = terms.plan;
  const full = maxApiKeys !== null && keys.length >= maxApiKeys;
  return (
    <Card
      title="API keys"
      description={maxApiKeys !== null && `${keys.length} of ${maxApiKeys} in use.`}
      flush
      footer={keys.length > 0 && 'Reports and the CSV export name a key by the id under its name.'}
      action={
        <CreateKey
          example={example}
          primary
          disabledReason={
            full ? `The ${name} plan allows no more keys. Revoke one, or change plan.` : undefined
          }
        />
      }
    >
      <Table
        caption="API keys"
        columns={COLUMNS}
        rows={keys}
        rowKey={({ id }) => id}
        empty={
          <EmptyState title="No keys yet" icon={<KeyRound />}>
            Create one to report usage and read your limits from code.
          </EmptyState>
        }
      />
    </Card>
  );
}
