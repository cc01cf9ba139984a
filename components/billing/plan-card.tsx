import type { ReactNode } from 'react';
import { ActionButton } from '@/components/ui/action-button';
import { Badge } from '@/components/ui/badge';
import { Card } from '@/components/ui/card';
import { LinkButton } from '@/components/ui/link';
import { describeTrialUsage } from '@/lib/domain/billing/effects/on-terms';
import { describeTerms, formatFee } from '@/lib/domain/billing/subscription';
import type { Catalog } from '@/lib/domain/catalog/types';
import { formatNumber } from '@/lib/domain/format';
import type { Terms } from '@/lib/domain/terms';
import {
  getSubscription,
  type SubscriptionView,
} from '@/lib/services/billing/subscription/get-subscription';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';
import type { Context } from '@/lib/services/context';
import { BILLING_API, standingOf } from './describe';

interface PlanCardProps {
  ctx: Context;
  organizationId: string;
  canManage: boolean;
}

export async function PlanCard({
  ctx,
  organizationId,
  canManage,
}: PlanCardProps): Promise<ReactNode> {
  const view = await getSubscription(ctx, organizationId);
  const { catalog, terms } = await getTerms(ctx, organizationId);
  return (
    <Card title="Plan">
      <PlanSummary {...{ view, catalog, terms }} showsPrice={canManage} />
      {canManage && (
        <div className="mt-4 grid *:grid">{mainAction(view, ctx.stripe !== undefined)}</div>
      )}
    </Card>
  );
}

export function PlanSummary({
  view,
  catalog,
  terms,
  showsPrice,
}: {
  view: SubscriptionView;
  catalog: Catalog;
  terms: Terms;
  showsPrice: boolean;
}): ReactNode {
  const { label, tone, sentence } = standingOf(view);
  const seats = view.plan.perSeat
    ? ` for ${formatNumber(view.seats)} ${view.seats === 1 ? 'seat' : 'seats'}`
    : '';
  return (
    <div className="min-w-0">
      <p className="flex flex-wrap items-center gap-2 text-[22px] font-semibold tracking-tight">
        {view.plan.name} <Badge tone={tone}>{label}</Badge>
      </p>
      <p className="mt-1 text-muted">
        {showsPrice &&
          view.priceCents > 0 &&
          `${formatFee(view.priceCents, view.interval)}${seats}. `}
        {sentence}
        {view.status === 'trialing' && ` ${describeTrialUsage(catalog, terms) ?? ''}`}
        {view.pendingChange &&
          ` An upgrade to ${describeTerms(view.pendingChange)} waits for its payment.`}
      </p>
    </div>
  );
}

/** Takes back a cancellation or a downgrade, when one is planned. The second shows what will renew. */
export function undoAction({ plan, cancelAt, scheduledChange }: SubscriptionView): ReactNode {
  if (cancelAt) {
    return (
      <ActionButton variant="primary" method="POST" path={`${BILLING_API}/subscription/resume`}>
        Resume {plan.name}
      </ActionButton>
    );
  }
  return (
    scheduledChange && (
      <LinkButton
        href={`/dashboard/plan?${new URLSearchParams({ plan: plan.key })}`}
        scroll={false}
      >
        Keep my current plan
      </LinkButton>
    )
  );
}

function mainAction(view: SubscriptionView, takesPayments: boolean): ReactNode {
  if (view.suspended || view.status === 'past_due') {
    return <LinkButton href="/dashboard/invoices">See invoices</LinkButton>;
  }
  if (view.managed || !takesPayments) {
    return <LinkButton href="/dashboard/plan">Plan details</LinkButton>;
  }
  return (
    undoAction(view) ?? (
      <LinkButton variant={view.subscribed ? 'secondary' : 'primary'} href="/dashboard/plan">
        {view.subscribed ? 'Change plan' : 'Upgrade'}
      </LinkButton>
    )
  );
}
