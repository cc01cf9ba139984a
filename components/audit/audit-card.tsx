import type { ReactNode } from 'react';
import { optionsOf } from '@/components/admin/options';
import { Card } from '@/components/ui/card';
import { hrefWith } from '@/components/ui/href-with';
import { Pagination } from '@/components/ui/pagination';
import { UrlSelect } from '@/components/ui/url-select';
import { endPageBeforePurchase } from '@/lib/domain/audit/join-plan-changes';
import type { AuditPage } from '@/lib/services/insights/list-audit';
import { AuditList } from './audit-list';

interface AuditCardProps {
  page: AuditPage;
  path: string;
  query: { topic?: string; before?: bigint; organization_id?: string };
  topics: Record<string, string>;
  linkOrganizations?: boolean;
}

/** A page of the log, with its filter and its place kept in the address. */
export function AuditCard({
  page: found,
  path,
  query,
  topics,
  linkOrganizations,
}: AuditCardProps): ReactNode {
  const page = { ...found, ...endPageBeforePurchase(found) };
  const { topic, before, organization_id } = query;
  const from = (id?: bigint): string => hrefWith(path, { topic, organization_id, before: id });
  const paged = before !== undefined || page.next !== null;
  return (
    <Card
      flush
      title="Changes"
      action={
        <UrlSelect
          hideLabel
          label="Topic"
          name="topic"
          value={topic ?? ''}
          clears={['before']}
          options={optionsOf({ '': 'All topics', ...topics })}
        />
      }
      footer={
        paged && (
          <Pagination
            previousLabel="Newest"
            previousHref={before === undefined ? undefined : from()}
            nextLabel="Older"
            nextHref={page.next === null ? undefined : from(page.next)}
          />
        )
      }
    >
      <AuditList page={page} linkOrganizations={linkOrganizations} filtered={topic !== undefined} />
    </Card>
  );
}
