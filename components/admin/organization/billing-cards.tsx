import { RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { planOptions } from '@/components/admin/options';
import { organizationApi } from '@/components/admin/paths';
import { formatMoment } from '@/components/format';
import { ActionButton } from '@/components/ui/action-button';
import { Card } from '@/components/ui/card';
import { DetailList } from '@/components/ui/stat';
import { sentenceCase } from '@/lib/domain/audit/describe-change';
import { planInForce } from '@/lib/domain/catalog/lookup';
import { formatCents, formatDate, formatNumber } from '@/lib/domain/format';
import type { OrganizationDetail } from '@/lib/services/insights/admin/get-organization-detail';
import { ManagedPlanDialog } from './managed-plan-dialog';

export function SubscriptionCard({ detail }: { detail: OrganizationDetail }): ReactNode {
  const { organization, subscription, catalog, plan } = detail;
  const { managed, stripeCustomerId, syncedAt } = subscription;
  const assignable = catalog.plans.filter(({ archived }) => !archived);
  const suggested = [
    ...(managed ? [plan] : []),
    ...assignable.filter(({ contactSales }) => contactSales),
    ...assignable,
  ].find(({ archived }) => !archived);
  return (
    <Card
      title="Plan and billing"
      action={
        <ManagedPlanDialog
          organizationId={organization.id}
          options={planOptions(assignable)}
          suggested={suggested?.key ?? ''}
          managed={managed}
          defaultPlanName={planInForce(catalog, null).name}
        />
      }
      footer={
        <>
          <span>
            {syncedAt ? `Read from Stripe ${formatMoment(syncedAt)}` : 'Never read from Stripe'}
          </span>
          <ActionButton
            size="sm"
            method="POST"
            path={organizationApi(organization.id, 'resync')}
            done="Up to date"
            disabledReason={stripeCustomerId ? undefined : 'It is not a Stripe customer yet.'}
          >
            <RefreshCw /> Resync
          </ActionButton>
        </>
      }
    >
      <DetailList
        items={facts(detail).flatMap(([label, value]) =>
          value ? { label, value: <span className="wrap-anywhere">{value}</span> } : [],
        )}
      />
    </Card>
  );
}

function facts({
  organization,
  subscription,
  plan,
  spendCents,
}: OrganizationDetail): [label: string, value: string | false | null][] {
  const {
    subscribed,
    priceCents,
    interval,
    seats,
    span,
    cancelAt,
    scheduledChange,
    card,
    creditCents,
  } = subscription;
  return [
    ['Plan', plan.name],
    ['Price', subscribed && `${formatCents(priceCents)} a ${interval}`],
    ['Seats', subscribed && plan.perSeat && formatNumber(seats)],
    [cancelAt ? 'Ends' : 'Renews', subscribed && formatDate(cancelAt ?? span.end)],
    ['Then changes to', scheduledChange && scheduledChange.planName],
    ['Suspended from', organization.suspendedAt && formatDate(organization.suspendedAt)],
    ['Usage charges so far', formatCents(spendCents)],
    ['Credit', creditCents > 0 && formatCents(creditCents)],
    ['Card', card && `${sentenceCase(card.brand ?? card.type)} ${card.last4 ?? ''}`],
    ['Billing email', organization.billingEmail ?? 'Not set'],
    ['Stripe customer', subscription.stripeCustomerId],
    ['Created', formatDate(organization.createdAt)],
    ['Deleted', organization.deletedAt && formatDate(organization.deletedAt)],
  ];
}
