import type { ReactNode } from 'react';
import type { Order } from '@/lib/domain/advice/plan-cost';
import {
  describeTerms,
  formatFee,
  INTERVAL_OF,
  isOverdue,
} from '@/lib/domain/billing/subscription';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import type { SubscriptionView } from '@/lib/services/billing/subscription/get-subscription';
import { previewCancellation } from '@/lib/services/billing/subscription/preview-change';
import type { Context } from '@/lib/services/context';
import { explainChange } from '@/lib/services/insights/advice/explain-change';
import { CancelDialog } from './cancel-dialog';
import { ChangeDialog } from './change-dialog';
import { describeCard } from './describe';
import { ResumeDialog } from './resume-dialog';
import { SalesDialog } from './sales-dialog';

interface ChosenPlanProps {
  ctx: Context;
  catalog: Catalog;
  view: SubscriptionView;
  plan: Plan;
  purchase: Order;
}

/** The dialog that moving to `plan` calls for. */
export async function ChosenPlan({
  ctx,
  catalog,
  view,
  plan,
  purchase,
}: ChosenPlanProps): Promise<ReactNode> {
  const { organizationId, billingEmail: email, cancelAt } = view;
  if (plan.contactSales)
    return <SalesDialog planKey={plan.key} planName={plan.name} email={email} />;
  if (!view.subscribed) return null;
  if (plan.key === catalog.defaultPlanKey) {
    const names = { planName: view.plan.name, fallbackName: plan.name };
    const overdue = isOverdue(view);
    if (cancelAt && cancelAt <= view.span.end && !overdue) {
      return (
        <ResumeDialog
          {...names}
          endsAt={cancelAt}
          fee={formatFee(view.priceCents, view.interval)}
        />
      );
    }
    const move = await previewCancellation(ctx, organizationId);
    return (
      <CancelDialog
        {...names}
        endsAt={overdue ? null : move.effectiveAt}
        explanation={await explainChange(ctx, organizationId, move)}
        renews={!cancelAt && !view.scheduledChange}
      />
    );
  }
  const { cycle, seats } = purchase;
  return (
    <ChangeDialog
      key={`${plan.key} ${cycle} ${seats}`}
      name={describeTerms({ planName: plan.name, interval: INTERVAL_OF[cycle], seats })}
      choice={{ plan: plan.key, billing_cycle: cycle, seats }}
      email={email}
      card={view.card && describeCard(view.card)}
    />
  );
}
