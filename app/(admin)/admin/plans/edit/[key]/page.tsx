import { notFound } from 'next/navigation';
import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { PlanForm } from '@/components/admin/catalog/plan-form';
import { PageHeader } from '@/components/ui/page-header';
import { activeMeters, findPlan } from '@/lib/domain/catalog/lookup';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const metadata = { title: 'Edit plan' };

export default async function EditPlanPage({
  params,
}: {
  params: Promise<{ key: string }>;
}): Promise<ReactNode> {
  const catalog = await getCatalog((await requireAdmin()).ctx);
  const { key } = await params;
  const plan = findPlan(catalog, key) ?? notFound();
  return (
    <>
      <PageHeader title={plan.name} back={{ href: '/admin/plans', label: 'Plans' }} />
      <PlanForm
        version={catalog.version}
        plan={plan}
        meters={activeMeters(catalog)}
        features={catalog.features.filter(({ archived }) => !archived)}
      />
    </>
  );
}
