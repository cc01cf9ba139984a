import type { Metadata } from 'next';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { firstValues, type SearchParams } from '@/app/_lib/search-params';
import { requireViewer, viewerHas } from '@/app/_lib/viewer';
import { wantedPurchase } from '@/app/_lib/wanted-purchase';
import { PlanAdvicePanel } from '@/components/advice/plan-advice';
import { BillingOnly } from '@/components/billing/billing-only';
import { ChosenPlan } from '@/components/billing/chosen-plan';
import { CURRENT_PLAN_ID } from '@/components/billing/describe';
import { PaymentBanner } from '@/components/billing/payment-banner';
import { PlanSummary, undoAction } from '@/components/billing/plan-card';
import { PlanOptions, purchaseQuery } from '@/components/billing/plan-options';
import { asOffered, currentOrder } from '@/components/pricing/offered-plans';
import { purchaseOf } from '@/components/pricing/plan-offer';
import { Banner } from '@/components/ui/banner';
import { Card } from '@/components/ui/card';
import { LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';
import { ApiScope } from '@/components/ui/use-api';
import { isOnOffer, isSold } from '@/lib/domain/billing/plan-change';
import { getsTrial } from '@/lib/services/billing/checkout/trials';
import { getPaymentProblem } from '@/lib/services/billing/invoices/get-payment-problem';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import { purchaseObstacle } from '@/lib/services/billing/subscription/self-service';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';

export const metadata: Metadata = { title: 'Plan' };

const HEADER = (
  <PageHeader
    title="Plan"
    description="An upgrade applies at once, and you pay the difference. A downgrade waits for the end of the period that you have paid for."
  />
);

export default async function PlanPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  const { organizationId } = viewer;
  if (!viewerHas(viewer, 'billing')) return <BillingOnly header={HEADER} />;
  const [params, view, { catalog, terms }, problem] = await Promise.all([
    firstValues(searchParams),
    getSubscription(ctx, organizationId),
    getTerms(ctx, organizationId),
    getPaymentProblem(ctx, organizationId),
  ]);
  const wanted = wantedPurchase(params, currentOrder(view));
  const obstacle = purchaseObstacle(ctx, view);
  const known = [view.plan.key, catalog.defaultPlanKey];
  const chosen = catalog.plans.find(
    (plan) => plan.key === params.plan && (isOnOffer(plan) || known.includes(plan.key)),
  );
  if (chosen && isSold(catalog, chosen) && !view.subscribed && !obstacle) {
    redirect(`/checkout?${purchaseQuery(chosen.key, wanted)}`);
  }

  const offersTrial = !view.subscribed && (await getsTrial(ctx, viewer, organizationId));

  return (
    <ApiScope organizationId={organizationId}>
      {HEADER}
      {problem ? (
        <PaymentBanner problem={problem} canManage />
      ) : (
        obstacle && <Banner>{obstacle}</Banner>
      )}
      <Card id={CURRENT_PLAN_ID} title="Current plan">
        <div className="flex flex-wrap items-center justify-between gap-4">
          <PlanSummary {...{ view, catalog, terms }} showsPrice />
          {view.subscribed && !obstacle && (
            <div className="flex flex-wrap gap-2">
              {undoAction(view)}
              {!view.cancelAt && (
                <LinkButton href={`?plan=${catalog.defaultPlanKey}`} scroll={false}>
                  Cancel subscription
                </LinkButton>
              )}
            </div>
          )}
        </div>
      </Card>
      <PlanAdvicePanel
        ctx={ctx}
        organizationId={organizationId}
        hrefFor={obstacle ? undefined : (planKey) => `?${purchaseQuery(planKey, wanted)}`}
      />
      <PlanOptions {...{ catalog, view, wanted, obstacle, offersTrial }} />
      {chosen && (chosen.contactSales || !obstacle) && (
        <ChosenPlan
          {...{ ctx, catalog, view }}
          plan={chosen}
          purchase={purchaseOf(asOffered(chosen, view, offersTrial), wanted)}
        />
      )}
    </ApiScope>
  );
}
