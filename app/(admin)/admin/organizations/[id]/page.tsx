import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { orNotFound } from '@/app/_lib/or-not-found';
import { CancellationsTable, SalesRequestsTable } from '@/components/admin/feedback-tables';
import { SubscriptionCard } from '@/components/admin/organization/billing-cards';
import { DetailsDialog } from '@/components/admin/organization/details-dialog';
import { ExposureCard } from '@/components/admin/organization/exposure-card';
import { StatementsCard } from '@/components/admin/organization/statements-card';
import { StatusBadges } from '@/components/admin/organization/status-badge';
import { FeaturesCard, LimitsCard } from '@/components/admin/organization/terms-cards';
import { AuditList } from '@/components/audit/audit-list';
import { Card } from '@/components/ui/card';
import { hrefWith } from '@/components/ui/href-with';
import { LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';
import { isStorable } from '@/lib/domain/text';
import { getOrganizationDetail } from '@/lib/services/insights/admin/get-organization-detail';
import { listCancellations, listSalesRequests } from '@/lib/services/billing/list-feedback';
import { listAudit } from '@/lib/services/insights/list-audit';

export const metadata = { title: 'Organization' };

export default async function OrganizationPage({
  params,
}: {
  params: Promise<{ id: string }>;
}): Promise<ReactNode> {
  const { ctx } = await requireAdmin();
  // Next decodes a route handler's parameters, but not a page's.
  const id = decodeURIComponent((await params).id);
  if (!isStorable(id)) notFound();
  const detail = await orNotFound(getOrganizationDetail(ctx, id));
  const latest = { organizationId: id, pageSize: 10, offset: 0 };
  const [requests, cancellations, audit] = await Promise.all([
    listSalesRequests(ctx, latest),
    listCancellations(ctx, latest),
    listAudit(ctx, { organizationId: id, pageSize: 5 }),
  ]);
  const {
    organization: { name, billingEmail },
    catalog,
  } = detail;
  return (
    <>
      <PageHeader
        title={<span className="wrap-anywhere">{name}</span>}
        back={{ href: '/admin/organizations', label: 'Organizations' }}
        description={
          <span className="flex flex-wrap items-center gap-2">
            <StatusBadges row={detail} />
            <span className="font-mono text-[13px] wrap-anywhere">{id}</span>
          </span>
        }
        action={
          <>
            <LinkButton href={hrefWith('/admin/events', { organization_id: id })}>
              Its events
            </LinkButton>
            <DetailsDialog organization={{ id, name, billingEmail }} />
          </>
        }
      />
      <div className="grid gap-5 lg:grid-cols-2">
        <SubscriptionCard detail={detail} />
        <StatementsCard detail={detail} />
      </div>
      <ExposureCard detail={detail} />
      {requests.total > 0 && (
        <Card flush title="Asked to talk to sales">
          <SalesRequestsTable rows={requests.rows} catalog={catalog} />
        </Card>
      )}
      {cancellations.total > 0 && (
        <Card flush title="Why it cancelled">
          <CancellationsTable rows={cancellations.rows} catalog={catalog} />
        </Card>
      )}
      <LimitsCard detail={detail} />
      <FeaturesCard detail={detail} />
      <Card
        flush
        title="Recent changes"
        action={
          <LinkButton size="sm" href={hrefWith('/admin/audit', { organization_id: id })}>
            All changes
          </LinkButton>
        }
      >
        <AuditList page={audit} />
      </Card>
    </>
  );
}
