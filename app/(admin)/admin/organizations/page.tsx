import { Search } from 'lucide-react';
import Form from 'next/form';
import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { pageQuery, type SearchParams } from '@/app/_lib/search-params';
import { OffsetPagination } from '@/components/admin/offset-pagination';
import { optionsOf, planOptions } from '@/components/admin/options';
import { DetailsDialog } from '@/components/admin/organization/details-dialog';
import { OrganizationTable } from '@/components/admin/organization/organization-table';
import { STATUS_NAMES } from '@/components/admin/organization/status-badge';
import { TotalsCard } from '@/components/admin/totals-card';
import { Button } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { hrefWith } from '@/components/ui/href-with';
import { LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';
import { SearchField } from '@/components/ui/search-field';
import { EmptyState } from '@/components/ui/states';
import { UrlSelect } from '@/components/ui/url-select';
import { organizationQuerySchema } from '@/lib/api/admin/organizations';
import { paged } from '@/lib/api/params';
import { getTotals } from '@/lib/services/insights/admin/get-totals';
import { listOrganizations } from '@/lib/services/insights/admin/list-organizations';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const metadata = { title: 'Organizations' };

const PATH = '/admin/organizations';
const SORT_NAMES = {
  name: 'By name',
  newest: 'Newest first',
  usage: 'Most usage',
  spend: 'Most spend',
  unbilled: 'Most unbilled',
};

export default async function OrganizationsPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { ctx } = await requireAdmin();
  const query = await pageQuery(organizationQuerySchema, searchParams);
  const { limit, offset, ...filters } = query;
  const [page, totals, { plans }] = await Promise.all([
    listOrganizations(ctx, paged(query)),
    getTotals(ctx),
    getCatalog(ctx),
  ]);
  const filter = { hideLabel: true, clears: ['offset'] };
  return (
    <>
      <PageHeader
        title="Organizations"
        description="Your customers. Open one to change its limits, features or plan."
        action={<DetailsDialog />}
      />
      <TotalsCard totals={totals} />
      <Card
        flush
        footer={
          page.total > 0 && (
            <OffsetPagination
              total={page.total}
              limit={limit}
              offset={offset}
              hrefAt={(offset) => hrefWith(PATH, { ...filters, offset })}
            />
          )
        }
      >
        <Form
          action={PATH}
          prefetch={false}
          role="search"
          className="grid grid-cols-2 gap-2 p-5 pb-3 xl:grid-cols-[1fr_10rem_10rem_10rem]"
        >
          <div className="col-span-2 flex gap-2 xl:col-span-1">
            <SearchField
              name="search"
              label="Search organizations"
              placeholder="Name, id or email"
              maxLength={254}
              searched={query.search}
              className="flex-1"
            />
            <Button type="submit">
              <Search /> Search
            </Button>
          </div>
          <UrlSelect
            {...filter}
            name="plan"
            label="Plan"
            value={query.plan ?? ''}
            options={[{ value: '', label: 'All plans' }, ...planOptions(plans)]}
          />
          <UrlSelect
            {...filter}
            name="status"
            label="Status"
            value={query.status ?? ''}
            options={optionsOf({ '': 'All statuses', ...STATUS_NAMES })}
          />
          <UrlSelect
            {...filter}
            name="sort"
            label="Order"
            value={query.sort}
            options={optionsOf(SORT_NAMES)}
            className="col-span-2 xl:col-span-1"
          />
        </Form>
        <OrganizationTable
          page={page}
          empty={
            <EmptyState
              title="No organizations match"
              action={<LinkButton href={PATH}>Show all</LinkButton>}
            />
          }
        />
      </Card>
    </>
  );
}
