import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { pageQuery, type SearchParams } from '@/app/_lib/search-params';
import { OffsetPagination } from '@/components/admin/offset-pagination';
import { ImportForm } from '@/components/import/import-form';
import { PastImports } from '@/components/import/past-imports';
import { Card } from '@/components/ui/card';
import { hrefWith } from '@/components/ui/href-with';
import { PageHeader } from '@/components/ui/page-header';
import { pageSchema } from '@/lib/api/admin/paging';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import { listImports } from '@/lib/services/metering/imports/import-log';

export const metadata = { title: 'Import usage' };

export default async function ImportPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { ctx } = await requireAdmin();
  const page = await pageQuery(pageSchema, searchParams);
  const meters = activeMeters(await getCatalog(ctx));
  const { total, imports } = await listImports(ctx, page);
  return (
    <>
      <PageHeader
        title="Import usage"
        description="Bring in events from a CSV file with the columns id, timestamp, meter, operation, quantity and organization_id, in any order. A row that was imported before is not counted again."
      />
      <ImportForm meters={meters.map(({ key, name }) => ({ value: key, label: name }))} />
      <Card
        flush
        title="Past imports"
        footer={
          total > page.limit && (
            <OffsetPagination
              total={total}
              {...page}
              hrefAt={(offset) => hrefWith('/admin/import', { offset })}
            />
          )
        }
      >
        <PastImports imports={imports} />
      </Card>
    </>
  );
}
