import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { FeatureForm } from '@/components/admin/catalog/feature-form';
import { PageHeader } from '@/components/ui/page-header';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const metadata = { title: 'New feature' };

export default async function NewFeaturePage(): Promise<ReactNode> {
  const catalog = await getCatalog((await requireAdmin()).ctx);
  return (
    <>
      <PageHeader title="New feature" back={{ href: '/admin/features', label: 'Features' }} />
      <FeatureForm version={catalog.version} />
    </>
  );
}
