import type { Metadata } from 'next';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { firstValues, type SearchParams } from '@/app/_lib/search-params';
import { requireViewer, viewerHas } from '@/app/_lib/viewer';
import { wantedPurchase } from '@/app/_lib/wanted-purchase';
import { BillingOnly } from '@/components/billing/billing-only';
import { describeTerms, formatFee } from '@/components/billing/describe';
import { Differences } from '@/components/billing/differences';
import { EmbeddedPayment } from '@/components/billing/embedded-payment';
import { purchaseQuery } from '@/components/billing/plan-options';
import { Receipt, withBalance } from '@/components/billing/receipt';
import { purchaseOf } from '@/components/pricing/plan-offer';
import { Banner } from '@/components/ui/banner';
import { Card } from '@/components/ui/card';
import { PageHeader } from '@/components/ui/page-header';
import { ApiScope } from '@/components/ui/use-api';
import { isOnOffer, isSold, listPriceCents } from '@/lib/domain/billing/plan-change';
import { planDifferences } from '@/lib/domain/billing/plan-differences';
import { INTERVAL_OF } from '@/lib/domain/billing/subscription';
import { formatDate } from '@/lib/domain/format';
import { planTerms } from '@/lib/domain/terms';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import { previewStart } from '@/lib/services/billing/subscription/preview-change';
import { purchaseObstacle } from '@/lib/services/billing/subscription/self-service';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';

export const metadata: Metadata = { title: 'Checkout' };

const HEADER = (
  <PageHeader title="Checkout" back={{ href: '/dashboard/plan', label: 'All plans' }} />
);

export default async function CheckoutPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  const { organizationId } = viewer;
  if (!viewerHas(viewer, 'billing')) return <BillingOnly header={HEADER} />;
  const [params, view, { organization, catalog, terms }] = await Promise.all([
    firstValues(searchParams),
    getSubscription(ctx, organizationId),
    getTerms(ctx, organizationId),
  ]);
  const plan = catalog.plans.find((offered) => offered.key === params.plan && isOnOffer(offered));
  if (!plan) redirect('/dashboard/plan');
  const { cycle, seats } = purchaseOf(plan, wantedPurchase(params));
  const interval = INTERVAL_OF[cycle];
  const unitPriceCents = listPriceCents(plan, interval);
  const query = purchaseQuery(plan.key, { cycle, seats });
  if (view.subscribed || !isSold(catalog, plan) || unitPriceCents === null) {
    redirect(`/dashboard/plan?${query}`);
  }
  const obstacle = purchaseObstacle(ctx, view);
  if (obstacle || !ctx.stripe) {
    return (
      <>
        {HEADER}
        <Banner title="There is nothing to pay here">{obstacle}</Banner>
      </>
    );
  }

  const { purchase, lines, amountDueCents, renewsAt, trialDays } = await previewStart(
    ctx,
    viewer,
    organizationId,
    { planKey: plan.key, interval, seats, unitPriceCents },
  );
  const receipt = lines.map(({ description, amountCents }) => ({
    label: description,
    amountCents,
  }));
  const fee = `${formatFee(purchase.priceCents, interval)} from ${formatDate(renewsAt)}`;
  return (
    <ApiScope organizationId={organizationId}>
      {HEADER}
      <div className="grid grid-cols-1 items-start gap-5 lg:grid-cols-2">
        <Card title={describeTerms(purchase)} description={`For ${organization.name}`}>
          <div className="space-y-5">
            <Receipt
              lines={withBalance(receipt, amountDueCents)}
              total={{ label: 'Due today', amountCents: amountDueCents }}
            />
            <p className="text-muted">
              {purchase.priceCents === 0
                ? 'There is no fee. Usage is billed to your card after each month.'
                : `Then ${fee}. ${trialDays ? 'Cancel before then and you pay no fee.' : 'Cancel at any time.'}`}
            </p>
            <Differences {...planDifferences(catalog, terms, planTerms(plan))} />
          </div>
        </Card>
        <Card title="Payment">
          <EmbeddedPayment
            key={`${organizationId} ${query}`}
            publishableKey={ctx.stripe.publishableKey}
            simulated={ctx.config.gateway === 'mock'}
            choice={{ plan: plan.key, billing_cycle: cycle, seats }}
          />
        </Card>
      </div>
    </ApiScope>
  );
}
