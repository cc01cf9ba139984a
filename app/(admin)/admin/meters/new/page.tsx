import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { MeterForm } from '@/components/admin/catalog/meter-form';
import { PageHeader } from '@/components/ui/page-header';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const metadata = { title: 'New meter' };

export default async function NewMeterPage(): Promise<ReactNode> {
  const catalog = await getCatalog((await requireAdmin()).ctx);
  return (
    <>
      <PageHeader title="New meter" back={{ href: '/admin/meters', label: 'Meters' }} />
      <MeterForm version={catalog.version} />
    </>
  );
}
