import type { Metadata } from 'next';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { firstValues, type SearchParams } from '@/app/_lib/search-params';
import { requireViewer, viewerHas } from '@/app/_lib/viewer';
import { wantedPurchase } from '@/app/_lib/wanted-purchase';
import { BillingOnly } from '@/components/billing/billing-only';
import { Differences } from '@/components/billing/differences';
import { Effects } from '@/components/billing/effects';
import { EmbeddedPayment } from '@/components/billing/embedded-payment';
import { purchaseQuery } from '@/components/billing/plan-options';
import { DueToday } from '@/components/billing/receipt';
import { currentOrder } from '@/components/pricing/offered-plans';
import { purchaseOf } from '@/components/pricing/plan-offer';
import { Banner } from '@/components/ui/banner';
import { Card } from '@/components/ui/card';
import { PageHeader } from '@/components/ui/page-header';
import { ApiScope } from '@/components/ui/use-api';
import { isOnOffer, isSold, listPriceCents } from '@/lib/domain/billing/plan-change';
import { describeTerms, formatFee, INTERVAL_OF } from '@/lib/domain/billing/subscription';
import { formatDate } from '@/lib/domain/format';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import { previewStart } from '@/lib/services/billing/subscription/preview-change';
import { purchaseObstacle } from '@/lib/services/billing/subscription/self-service';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';
import { explainChange } from '@/lib/services/insights/advice/explain-change';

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
  const [params, view, { organization, catalog }] = await Promise.all([
    firstValues(searchParams),
    getSubscription(ctx, organizationId),
    getTerms(ctx, organizationId),
  ]);
  const plan = catalog.plans.find((offered) => offered.key === params.plan && isOnOffer(offered));
  if (!plan) redirect('/dashboard/plan');
  const { cycle, seats } = purchaseOf(plan, wantedPurchase(params, currentOrder(view)));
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

  const preview = await previewStart(ctx, viewer, organizationId, {
    planKey: plan.key,
    interval,
    seats,
    unitPriceCents,
  });
  const { purchase, lines, renewsAt, trialDays } = preview;
  const explanation = await explainChange(ctx, organizationId, preview);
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
            <DueToday
              {...preview}
              lines={receipt}
              alsoCollectedCents={explanation.alsoCollectedCents}
            />
            <p className="text-muted">
              {purchase.priceCents === 0
                ? 'There is no fee. Usage is billed to your card after each month.'
                : `Then ${fee}. ${trialDays ? 'Cancel before then and you pay no fee.' : 'Cancel at any time.'}`}
            </p>
            <Effects effects={explanation.effects} />
            <Differences {...explanation} />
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
