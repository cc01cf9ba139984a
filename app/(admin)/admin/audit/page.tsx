import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { pageQuery, type SearchParams } from '@/app/_lib/search-params';
import { AuditCard } from '@/components/audit/audit-card';
import { LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';
import { auditQuerySchema } from '@/lib/api/admin/audit';
import { paged } from '@/lib/api/params';
import { INSTALLATION_TOPICS, ORGANIZATION_TOPICS } from '@/lib/domain/audit/describe-entry';
import { listAudit } from '@/lib/services/insights/list-audit';

export const metadata = { title: 'Audit log' };

export default async function AuditLogPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { ctx } = await requireAdmin();
  const query = await pageQuery(auditQuerySchema, searchParams);
  const organizationId = query.organization_id;
  const page = await listAudit(ctx, { ...paged(query), organizationId });
  return (
    <>
      <PageHeader
        title="Audit log"
        description={
          organizationId
            ? `Who changed what for ${page.entries[0]?.organizationName ?? organizationId}, newest first.`
            : 'Who changed what, newest first. Each entry is stored together with its change.'
        }
        action={
          organizationId && <LinkButton href="/admin/audit">Show all organizations</LinkButton>
        }
      />
      <AuditCard
        linkOrganizations
        path="/admin/audit"
        page={page}
        query={query}
        topics={{ ...INSTALLATION_TOPICS, ...ORGANIZATION_TOPICS }}
      />
    </>
  );
}
