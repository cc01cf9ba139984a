import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { FeatureForm } from '@/components/admin/catalog/feature-form';
import { PageHeader } from '@/components/ui/page-header';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const metadata = { title: 'Edit feature' };

export default async function EditFeaturePage({
  params,
}: {
  params: Promise<{ key: string }>;
}): Promise<ReactNode> {
  const catalog = await getCatalog((await requireAdmin()).ctx);
  const { key } = await params;
  const feature = catalog.features.find((candidate) => candidate.key === key) ?? notFound();
  return (
    <>
      <PageHeader title={feature.name} back={{ href: '/admin/features', label: 'Features' }} />
      <FeatureForm version={catalog.version} feature={feature} />
    </>
  );
}
