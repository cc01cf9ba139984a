import type { Metadata } from 'next';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { firstValues, type SearchParams } from '@/app/_lib/search-params';
import { requireViewer, viewerHas } from '@/app/_lib/viewer';
import { BillingOnly } from '@/components/billing/billing-only';
import { CheckoutReturn } from '@/components/billing/checkout-return';
import { Card } from '@/components/ui/card';
import { PageHeader } from '@/components/ui/page-header';

export const metadata: Metadata = { title: 'Checkout' };

const HEADER = <PageHeader title="Checkout" />;

export default async function CheckoutReturnPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  if (!viewerHas(viewer, 'billing')) return <BillingOnly header={HEADER} />;
  const { session_id } = await firstValues(searchParams);
  if (!session_id) redirect('/dashboard/plan');
  return (
    <>
      {HEADER}
      <Card>
        <CheckoutReturn
          organizationId={viewer.organizationId}
          sessionId={session_id}
          successPath={ctx.config.checkoutSuccessPath}
        />
      </Card>
    </>
  );
}
