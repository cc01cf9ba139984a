import type { ReactNode } from 'react';
import { annualSaving } from '@/components/pricing/describe';
import { asOffered } from '@/components/pricing/offered-plans';
import { PlanOffer, purchaseOf } from '@/components/pricing/plan-offer';
import { CycleSwitch, SeatsField } from '@/components/pricing/purchase-controls';
import { LinkButton } from '@/components/ui/link';
import { comparePlanRanks, isOnOffer } from '@/lib/domain/billing/plan-change';
import { CYCLE_OF, isOverdue, type Cycle } from '@/lib/domain/billing/subscription';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import type { SubscriptionView } from '@/lib/services/billing/subscription/get-subscription';

interface PlanOptionsProps {
  catalog: Catalog;
  view: SubscriptionView;
  wanted: { cycle: Cycle; seats: number };
  offersTrial: boolean;
  /** Why nothing can be bought. */
  obstacle?: string;
}

export function purchaseQuery(
  planKey: string,
  { cycle, seats }: PlanOptionsProps['wanted'],
): string {
  // Even one seat is named, since a missing number means the subscriber's own.
  return new URLSearchParams({ plan: planKey, cycle, seats: `${seats}` }).toString();
}

export function PlanOptions(props: PlanOptionsProps): ReactNode {
  const { catalog, view, wanted } = props;
  const listed = catalog.plans.filter((plan) => isOnOffer(plan) || plan.key === view.plan.key);
  const plans = listed.map((plan) => asOffered(plan, view, props.offersTrial));
  const forSale = plans.filter((plan) => !plan.contactSales);
  return (
    <>
      <div className="flex flex-wrap items-center gap-x-6 gap-y-3 pt-2">
        <h2 className="flex-1 text-lg font-semibold tracking-tight whitespace-nowrap">All plans</h2>
        {forSale.some((plan) => plan.perSeat) && <SeatsField seats={wanted.seats} />}
        {forSale.some((plan) => plan.annualPriceCents) && (
          <CycleSwitch cycle={wanted.cycle} saving={annualSaving(listed)} />
        )}
      </div>
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2 xl:grid-cols-3">
        {plans.map((plan) => (
          <PlanOffer
            key={plan.key}
            catalog={catalog}
            plan={plan}
            purchase={purchaseOf(plan, wanted)}
            current={plan.key === view.plan.key}
            action={<Action {...props} plan={plan} />}
          />
        ))}
      </div>
    </>
  );
}

function Action({
  catalog,
  view,
  wanted,
  obstacle,
  plan,
}: PlanOptionsProps & { plan: Plan }): ReactNode {
  const { cycle, seats } = purchaseOf(plan, wanted);
  const href = `?${purchaseQuery(plan.key, wanted)}`;
  const link = (label: string, disabledReason?: string, primary = false): ReactNode => (
    <LinkButton
      href={href}
      scroll={false}
      variant={primary ? 'primary' : 'secondary'}
      disabledReason={disabledReason}
    >
      {label}
    </LinkButton>
  );
  const blocked = obstacle ?? (isOverdue(view) ? 'Pay the overdue invoice first.' : undefined);

  if (plan.key === view.plan.key) {
    if (view.subscribed && cycle !== CYCLE_OF[view.interval])
      return link(`Switch to ${cycle} billing`, blocked);
    if (view.subscribed && seats !== view.seats) return link('Update seats', blocked, true);
    return link('Current plan', 'You are on this plan.');
  }
  if (plan.contactSales) return link('Contact sales');
  if (plan.key === catalog.defaultPlanKey) {
    return link(
      `Downgrade to ${plan.name}`,
      obstacle ?? (view.cancelAt ? 'You have cancelled already.' : undefined),
    );
  }
  if (!view.subscribed) return link(`Choose ${plan.name}`, blocked, plan.monthlyPriceCents !== 0);
  const higher = comparePlanRanks(catalog, plan.key, view.plan.key) > 0;
  return link(`${higher ? 'Upgrade' : 'Downgrade'} to ${plan.name}`, blocked, higher);
}
