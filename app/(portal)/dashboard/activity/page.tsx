import type { ReactNode } from 'react';
import { pageQuery, type SearchParams } from '@/app/_lib/search-params';
import { requireViewer, viewerHas } from '@/app/_lib/viewer';
import { AuditCard } from '@/components/audit/audit-card';
import { Card } from '@/components/ui/card';
import { PageHeader } from '@/components/ui/page-header';
import { ForbiddenState } from '@/components/ui/states';
import { auditQuerySchema } from '@/lib/api/admin/audit';
import { paged } from '@/lib/api/params';
import { ORGANIZATION_TOPICS } from '@/lib/domain/audit/describe-entry';
import { listActivity } from '@/lib/services/insights/list-audit';

export const metadata = { title: 'Activity' };

export default async function ActivityPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  const query = await pageQuery(auditQuerySchema.omit({ organization_id: true }), searchParams);
  return (
    <>
      <PageHeader
        title="Activity"
        description="Who changed your plan, limits, budget, keys and webhooks, newest first."
      />
      {viewerHas(viewer, 'account_admin') ? (
        <AuditCard
          path="/dashboard/activity"
          page={await listActivity(ctx, viewer.organizationId, paged(query))}
          query={query}
          topics={ORGANIZATION_TOPICS}
        />
      ) : (
        <Card>
          <ForbiddenState>
            Only the admins of your organization can see its activity.
          </ForbiddenState>
        </Card>
      )}
    </>
  );
}
