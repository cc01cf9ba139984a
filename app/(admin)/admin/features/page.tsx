import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { ItemListHeader } from '@/components/admin/catalog/item-list-header';
import { ItemTable } from '@/components/admin/catalog/item-table';
import { FEATURE_KIND_NAMES } from '@/lib/domain/catalog/words';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const metadata = { title: 'Features' };

export default async function FeaturesPage(): Promise<ReactNode> {
  const { features, plans, version } = await getCatalog((await requireAdmin()).ctx);
  const plansWith = (key: string): string =>
    plans
      // Null is an unlimited number.
      .filter(({ features }) => features[key] || features[key] === null)
      .map(({ name }) => name)
      .join(', ');
  return (
    <>
      <ItemListHeader
        noun="feature"
        description="What a plan unlocks, beside usage. Your backend reads them as entitlements, and enforces them."
      />
      <ItemTable
        noun="feature"
        version={version}
        items={features}
        columns={[
          { header: 'Kind', cell: ({ kind }) => FEATURE_KIND_NAMES[kind] },
          {
            header: 'Plans',
            cell: ({ key }) => plansWith(key) || <span className="text-muted">None</span>,
          },
        ]}
      />
    </>
  );
}
