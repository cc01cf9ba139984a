import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { ItemListHeader } from '@/components/admin/catalog/item-list-header';
import { ItemTable } from '@/components/admin/catalog/item-table';
import { METER_KIND_NAMES } from '@/lib/domain/catalog/words';
import { isFree, describePrice } from '@/lib/domain/pricing/price';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const metadata = { title: 'Meters' };

export default async function MetersPage(): Promise<ReactNode> {
  const { meters, version } = await getCatalog((await requireAdmin()).ctx);
  return (
    <>
      <ItemListHeader
        noun="meter"
        description="What you count. Each plan sets its own limit on each meter."
      />
      <ItemTable
        noun="meter"
        version={version}
        items={meters}
        columns={[
          { header: 'Kind', cell: ({ kind }) => METER_KIND_NAMES[kind] },
          { header: 'Unit', cell: ({ unit }) => unit },
          {
            header: 'List rate',
            align: 'right',
            cell: ({ price }) =>
              isFree(price) ? <span className="text-muted">None</span> : describePrice(price),
          },
          {
            header: 'Operations',
            align: 'right',
            cell: ({ anyOperation, operations }) => (anyOperation ? 'Any' : operations.length),
          },
        ]}
      />
    </>
  );
}
