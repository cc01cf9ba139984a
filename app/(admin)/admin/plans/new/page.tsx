import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { PlanForm } from '@/components/admin/catalog/plan-form';
import { PageHeader } from '@/components/ui/page-header';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const metadata = { title: 'New plan' };

export default async function NewPlanPage(): Promise<ReactNode> {
  const catalog = await getCatalog((await requireAdmin()).ctx);
  return (
    <>
      <PageHeader title="New plan" back={{ href: '/admin/plans', label: 'Plans' }} />
      <PlanForm
        version={catalog.version}
        meters={activeMeters(catalog)}
        features={catalog.features.filter(({ archived }) => !archived)}
      />
    </>
  );
}
