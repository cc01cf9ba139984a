import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { TotalsCard } from '@/components/admin/totals-card';
import { AuditList } from '@/components/audit/audit-list';
import { Banner } from '@/components/ui/banner';
import { Card } from '@/components/ui/card';
import { hrefWith } from '@/components/ui/href-with';
import { Link, LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';
import { Table } from '@/components/ui/table';
import { findPlan } from '@/lib/domain/catalog/lookup';
import { formatCents, formatNumber } from '@/lib/domain/format';
import { getTotals } from '@/lib/services/insights/admin/get-totals';
import { listAudit } from '@/lib/services/insights/list-audit';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import { countWork } from '@/lib/services/operations/health/get-work-health';

export const metadata = { title: 'Admin' };

export default async function AdminPage(): Promise<ReactNode> {
  const { ctx } = await requireAdmin();
  const [totals, work, audit] = await Promise.all([
    getTotals(ctx),
    countWork(ctx),
    listAudit(ctx, { pageSize: 5 }),
  ]);
  const catalog = await getCatalog(ctx);
  const troubled =
    work.workers === 0 || work.failedJobs + work.failedStripeEvents + work.delayedMail > 0;
  return (
    <>
      <PageHeader
        title="Admin"
        description="Pricing, customers and background work, across the whole installation."
      />
      {troubled && (
        <Banner
          tone="warning"
          title="Background work needs attention"
          action={
            <LinkButton size="sm" href="/admin/health">
              See health
            </LinkButton>
          }
        >
          {work.workers === 0
            ? 'No worker is running.'
            : 'A job, a Stripe event or a mail has failed.'}
        </Banner>
      )}
      <TotalsCard totals={totals} />
      <Card
        flush
        title="By plan"
        action={
          <LinkButton size="sm" href="/admin/plans">
            Edit plans
          </LinkButton>
        }
      >
        <Table
          caption="Organizations and revenue by plan"
          rows={totals.plans}
          stack={false}
          columns={[
            {
              header: 'Plan',
              cell: ({ planKey }) => (
                <Link className="link" href={hrefWith('/admin/organizations', { plan: planKey })}>
                  {findPlan(catalog, planKey)?.name ?? planKey}
                </Link>
              ),
            },
            {
              header: 'Organizations',
              align: 'right',
              cell: (row) => formatNumber(row.organizations),
            },
            {
              header: 'Monthly revenue',
              align: 'right',
              cell: (row) => formatCents(row.recurringCents),
            },
          ]}
        />
      </Card>
      <Card
        flush
        title="Recent changes"
        action={
          <LinkButton size="sm" href="/admin/audit">
            Audit log
          </LinkButton>
        }
      >
        <AuditList page={audit} linkOrganizations />
      </Card>
    </>
  );
}
