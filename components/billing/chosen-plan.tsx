import type { ReactNode } from 'react';
import { planDifferences } from '@/lib/domain/billing/plan-differences';
import { INTERVAL_OF, isOverdue, type Cycle } from '@/lib/domain/billing/subscription';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import { planTerms, type Terms } from '@/lib/domain/terms';
import type { SubscriptionView } from '@/lib/services/billing/subscription/get-subscription';
import { CancelDialog } from './cancel-dialog';
import { ChangeDialog } from './change-dialog';
import { describeCard, describeTerms } from './describe';
import { SalesDialog } from './sales-dialog';

interface ChosenPlanProps {
  catalog: Catalog;
  terms: Terms;
  view: SubscriptionView;
  plan: Plan;
  purchase: { cycle: Cycle; seats: number };
}

/** The dialog that moving to `plan` calls for. */
export function ChosenPlan({ catalog, terms, view, plan, purchase }: ChosenPlanProps): ReactNode {
  const email = view.billingEmail;
  if (plan.contactSales)
    return <SalesDialog planKey={plan.key} planName={plan.name} email={email} />;
  if (!view.subscribed) return null;
  // Overrides last as long as the plan does.
  const next = plan.key === terms.plan.key ? terms : planTerms(plan);
  const differences = planDifferences(catalog, terms, next);
  if (plan.key === catalog.defaultPlanKey) {
    return (
      <CancelDialog
        planName={view.plan.name}
        fallbackName={plan.name}
        endsAt={isOverdue(view) ? null : view.period.end}
        differences={differences}
      />
    );
  }
  const { cycle, seats } = purchase;
  return (
    <ChangeDialog
      key={`${plan.key} ${cycle} ${seats}`}
      name={describeTerms({ planName: plan.name, interval: INTERVAL_OF[cycle], seats })}
      choice={{ plan: plan.key, billing_cycle: cycle, seats }}
      differences={differences}
      email={email}
      card={view.card && describeCard(view.card)}
    />
  );
}
