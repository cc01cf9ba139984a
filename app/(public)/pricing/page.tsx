import clsx from 'clsx';
import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { firstValues, type SearchParams } from '@/app/_lib/search-params';
import { findViewer, pageContext, viewerHas } from '@/app/_lib/viewer';
import { wantedPurchase } from '@/app/_lib/wanted-purchase';
import { CostCalculator } from '@/components/advice/cost-calculator';
import { annualSaving } from '@/components/pricing/describe';
import { asOffered, currentOrder } from '@/components/pricing/offered-plans';
import { OperationWeights } from '@/components/pricing/operation-weights';
import { PlanAction, type Visitor } from '@/components/pricing/plan-action';
import { PlanComparison } from '@/components/pricing/plan-comparison';
import { PlanOffer, purchaseOf } from '@/components/pricing/plan-offer';
import { CycleSwitch, SeatsField } from '@/components/pricing/purchase-controls';
import { EmptyState } from '@/components/ui/states';
import { isOnOffer } from '@/lib/domain/billing/plan-change';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import { getsTrial } from '@/lib/services/billing/checkout/trials';
import {
  getSubscription,
  type SubscriptionView,
} from '@/lib/services/billing/subscription/get-subscription';
import { purchaseObstacle } from '@/lib/services/billing/subscription/self-service';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';

export const metadata: Metadata = { title: 'Pricing' };

export default async function PricingPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const ctx = await pageContext();
  const [catalog, { visitor, view }] = await Promise.all([getCatalog(ctx), describeVisitor(ctx)]);
  const wanted = wantedPurchase(await firstValues(searchParams), currentOrder(view));
  const listed = catalog.plans.filter(isOnOffer);
  const plans = listed.map((plan) => asOffered(plan, view, visitor.getsTrial));
  const forSale = plans.filter((plan) => !plan.contactSales);
  const fourAcross = plans.length % 4 === 0;

  return (
    <div className="space-y-10">
      <div className="mx-auto max-w-2xl pt-4 text-center sm:pt-8">
        <h1 className="text-3xl font-semibold tracking-tight text-balance sm:text-5xl">
          Pricing with no surprises
        </h1>
        <p className="mt-4 text-base text-balance text-muted">
          See where your month is heading as you go, and set a spending cap that is never passed.
        </p>
        <div className="mt-7 flex flex-wrap items-center justify-center gap-x-6 gap-y-3">
          {forSale.some((plan) => plan.annualPriceCents) && (
            <CycleSwitch cycle={wanted.cycle} saving={annualSaving(listed)} />
          )}
          {forSale.some((plan) => plan.perSeat) && <SeatsField seats={wanted.seats} />}
        </div>
      </div>
      {plans.length === 0 ? (
        <EmptyState title="No plans are on offer yet">Come back soon.</EmptyState>
      ) : (
        <>
          <div
            className={clsx(
              'grid grid-cols-1 justify-center gap-4 sm:grid-cols-2',
              fourAcross
                ? 'xl:grid-cols-4'
                : 'lg:grid-cols-[repeat(auto-fit,calc((100%-2.1rem)/3))]',
            )}
          >
            {plans.map((plan) => {
              const offer = {
                catalog,
                plan,
                purchase: purchaseOf(plan, wanted),
              };
              const action = <PlanAction {...offer} visitor={visitor} />;
              return (
                <PlanOffer
                  key={plan.key}
                  {...offer}
                  current={plan.key === visitor.planKey}
                  action={action}
                />
              );
            })}
          </div>
          {activeMeters(catalog).map((meter) => (
            <OperationWeights key={meter.key} meter={meter} />
          ))}
          <CostCalculator catalog={{ ...catalog, plans }} order={wanted} />
          <PlanComparison catalog={catalog} plans={plans} />
        </>
      )}
    </div>
  );
}

async function describeVisitor(
  ctx: Context,
): Promise<{ visitor: Visitor; view?: SubscriptionView }> {
  const viewer = await findViewer();
  if (!viewer) {
    const obstacle = purchaseObstacle(ctx, { managed: false });
    return { visitor: { subscribed: false, getsTrial: true, obstacle } };
  }
  const view = await getSubscription(ctx, viewer.organizationId);
  const visitor = {
    planKey: view.plan.key,
    subscribed: view.subscribed,
    getsTrial: !view.subscribed && (await getsTrial(ctx, viewer, viewer.organizationId)),
    obstacle: viewerHas(viewer, 'billing')
      ? purchaseObstacle(ctx, view)
      : 'Only an account admin or the billing role can change the plan.',
  };
  // What the organization pays is for those who may see its bills.
  return { visitor, view: viewerHas(viewer, 'billing') ? view : undefined };
}
