import type { ReactNode } from 'react';
import { LinkButton } from '@/components/ui/link';
import type { Order } from '@/lib/domain/advice/plan-cost';
import { findPlan } from '@/lib/domain/catalog/lookup';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';

export interface Visitor {
  /** Missing when signed out. */
  planKey?: string;
  subscribed: boolean;
  getsTrial: boolean;
  /** Why the visitor cannot buy anything. */
  obstacle?: string;
}

interface PlanActionProps {
  catalog: Catalog;
  plan: Plan;
  purchase: Order;
  visitor: Visitor;
}

export function PlanAction({ catalog, plan, purchase, visitor }: PlanActionProps): ReactNode {
  const isDefault = plan.key === catalog.defaultPlanKey;
  if (plan.key === visitor.planKey)
    return <LinkButton href="/dashboard/plan">Manage your plan</LinkButton>;
  if (isDefault && !visitor.planKey)
    return <LinkButton href="/dashboard">Start on {plan.name}</LinkButton>;

  const query = new URLSearchParams({ plan: plan.key });
  if (plan.contactSales)
    return <LinkButton href={`/dashboard/plan?${query}`}>Contact sales</LinkButton>;
  query.set('cycle', purchase.cycle);
  if (plan.perSeat) query.set('seats', String(purchase.seats));
  // A subscriber changes plan with a preview of the amount. Anyone else pays at checkout.
  const { subscribed } = visitor;
  const paidNowCents = findPlan(catalog, visitor.planKey ?? '')?.monthlyPriceCents ?? 0;
  return (
    <LinkButton
      variant={(plan.monthlyPriceCents ?? Infinity) > paidNowCents ? 'primary' : 'secondary'}
      href={`${subscribed ? '/dashboard/plan' : '/checkout'}?${query}`}
      disabledReason={visitor.obstacle}
    >
      {subscribed ? 'Switch to' : 'Choose'} {plan.name}
    </LinkButton>
  );
}
