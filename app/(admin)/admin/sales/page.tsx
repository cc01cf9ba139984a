import type { ReactNode } from 'react';
import { z } from 'zod';
import { requireAdmin } from '@/app/_lib/admin';
import { pageQuery, type SearchParams } from '@/app/_lib/search-params';
import { CancellationsTable, SalesRequestsTable } from '@/components/admin/feedback-tables';
import { OffsetPagination } from '@/components/admin/offset-pagination';
import { Card } from '@/components/ui/card';
import { hrefWith } from '@/components/ui/href-with';
import { PageHeader } from '@/components/ui/page-header';
import { LinkTabs } from '@/components/ui/tabs';
import { paged } from '@/lib/api/params';
import { pageSchema } from '@/lib/api/admin/paging';
import { formatNumber } from '@/lib/domain/format';
import { listCancellations, listSalesRequests } from '@/lib/services/billing/list-feedback';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const metadata = { title: 'Sales and churn' };

const querySchema = pageSchema.extend({ view: z.literal('cancellations').optional() });

export default async function SalesPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { ctx } = await requireAdmin();
  const { view, ...page } = await pageQuery(querySchema, searchParams);
  const catalog = await getCatalog(ctx);
  const requests = await listSalesRequests(ctx, paged(page));
  const cancellations = await listCancellations(ctx, paged(page));
  const { total } = view ? cancellations : requests;
  return (
    <>
      <PageHeader
        title="Sales and churn"
        description="Who asked to talk to sales, and why customers cancelled. Assign a plan on the organization's page."
      />
      <LinkTabs
        label="Lists"
        tabs={[
          {
            href: '/admin/sales',
            label: `Sales requests (${formatNumber(requests.total)})`,
            current: !view,
          },
          {
            href: '/admin/sales?view=cancellations',
            label: `Cancellations (${formatNumber(cancellations.total)})`,
            current: view !== undefined,
          },
        ]}
      />
      <Card
        flush
        footer={
          total > 0 && (
            <OffsetPagination
              total={total}
              {...page}
              hrefAt={(offset) => hrefWith('/admin/sales', { view, offset })}
            />
          )
        }
      >
        {view ? (
          <CancellationsTable rows={cancellations.rows} catalog={catalog} linkOrganizations />
        ) : (
          <SalesRequestsTable rows={requests.rows} catalog={catalog} linkOrganizations />
        )}
      </Card>
    </>
  );
}
