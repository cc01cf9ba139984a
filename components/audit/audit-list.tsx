import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import { OrganizationLink } from '@/components/admin/organization-link';
import { formatMoment } from '@/components/format';
import { Disclosure } from '@/components/ui/disclosure';
import { EmptyState } from '@/components/ui/states';
import { budgetChanges } from '@/lib/domain/audit/budget-changes';
import { describeChange, type DescribedChange } from '@/lib/domain/audit/describe-change';
import { actionTitle, actorTitle } from '@/lib/domain/audit/describe-entry';
import { joinPlanChanges } from '@/lib/domain/audit/join-plan-changes';
import type { Change } from '@/lib/domain/changes';
import type { AuditPage } from '@/lib/services/insights/list-audit';
import { ChangeList } from './change-list';

const SHOWN_CHANGES = 6;

interface AuditListProps {
  page: AuditPage;
  /** For a list that spans organizations, which only admins see. */
  linkOrganizations?: boolean;
  filtered?: boolean;
}

export function AuditList({ page, linkOrganizations, filtered }: AuditListProps): ReactNode {
  if (page.entries.length === 0) {
    return (
      <EmptyState icon={<History />} title={filtered ? 'No changes match' : 'No changes yet'}>
        {filtered
          ? 'Choose another topic to see more.'
          : 'Each change of plan, limits, budget, keys or webhooks will be listed here.'}
      </EmptyState>
    );
  }
  return (
    <ol className="divide-y border-t">
      {joinPlanChanges(page.entries).map((entry) => (
        <li
          key={entry.id}
          className="grid items-baseline gap-x-6 gap-y-1 px-5 py-3 xl:grid-cols-[13rem_1fr_13rem]"
        >
          <div className="flex min-w-0 flex-wrap gap-x-3 wrap-anywhere xl:flex-col">
            <p className="font-medium">{actionTitle(entry.action)}</p>
            {linkOrganizations && entry.organizationId !== '' && (
              <OrganizationLink id={entry.organizationId} name={entry.organizationName} />
            )}
          </div>
          <p className="order-last flex min-w-0 flex-wrap gap-x-3 text-xs wrap-anywhere text-muted xl:flex-col xl:text-right">
            <span>{actorTitle(entry)}</span>
            <time dateTime={entry.createdAt.toISOString()}>{formatMoment(entry.createdAt)}</time>
          </p>
          <Changes
            changes={changesOf(entry).map((change) => describeChange(page.catalog, change))}
          />
        </li>
      ))}
    </ol>
  );
}

function changesOf(entry: AuditPage['entries'][number]): Change[] {
  const { action, target, changes } = entry;
  if (action.startsWith('budget.')) return budgetChanges(entry);
  const ofOneEvent = action === 'usage.voided' && target !== null;
  return ofOneEvent ? [{ path: ['event'], before: undefined, after: target }, ...changes] : changes;
}

function Changes({ changes }: { changes: DescribedChange[] }): ReactNode {
  const rest = changes.slice(SHOWN_CHANGES);
  return (
    <div className="min-w-0">
      <ChangeList inline changes={changes.slice(0, SHOWN_CHANGES)} />
      {rest.length > 0 && (
        <Disclosure summary={`${rest.length} more`} className="mt-1 text-[13px]">
          <ChangeList changes={rest} />
        </Disclosure>
      )}
    </div>
  );
}
