import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { MeterForm } from '@/components/admin/catalog/meter-form';
import { PageHeader } from '@/components/ui/page-header';
import { findMeter } from '@/lib/domain/catalog/lookup';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const metadata = { title: 'Edit meter' };

export default async function EditMeterPage({
  params,
}: {
  params: Promise<{ key: string }>;
}): Promise<ReactNode> {
  const catalog = await getCatalog((await requireAdmin()).ctx);
  const { key } = await params;
  const meter = findMeter(catalog, key) ?? notFound();
  return (
    <>
      <PageHeader title={meter.name} back={{ href: '/admin/meters', label: 'Meters' }} />
      <MeterForm version={catalog.version} meter={meter} />
    </>
  );
}
