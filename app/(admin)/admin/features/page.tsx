import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { ItemTable } from '@/components/admin/catalog/item-table';
import { LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';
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
      <PageHeader
        title="Features"
        description="What a plan unlocks, beside usage. Your backend reads them as entitlements, and enforces them."
        action={
          <LinkButton variant="primary" href="/admin/features/new">
            <Plus /> New feature
          </LinkButton>
        }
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
