import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';
import { Card } from '@/components/ui/card';
import { EmptyState } from '@/components/ui/states';
import { Table } from '@/components/ui/table';
import type { Feature, FeatureValue, Meter } from '@/lib/domain/catalog/types';
import { limitText, limitUnit, POLICY_NAMES } from '@/lib/domain/catalog/words';
import { formatCharge, formatDate } from '@/lib/domain/format';
import { featureOverrideOf } from '@/lib/domain/overrides';
import { describePrice } from '@/lib/domain/pricing/price';
import { allowanceFor, featuresOf, planTerms, type Lifetime } from '@/lib/domain/terms';
import type { OrganizationDetail } from '@/lib/services/insights/admin/get-organization-detail';
import { AllowanceDialog } from './allowance-dialog';
import { FeatureDialog } from './feature-dialog';
import { UsageBar } from './usage-bar';

// Archived items are listed while overridden, or their overrides could never be removed.

export function LimitsCard({ detail }: { detail: OrganizationDetail }): ReactNode {
  const { organization, terms } = detail;
  const overrides = terms.overrides.allowances;
  return (
    <Card
      flush
      title="Limits"
      description={`These come from the ${terms.plan.name} plan, unless overridden.`}
    >
      <Table
        caption="Limits and usage"
        rows={detail.meters.filter(({ meter }) => !meter.archived || overrides[meter.key])}
        rowKey={({ meter }) => meter.key}
        columns={[
          {
            header: 'Meter',
            cell: ({ meter }) => (
              <div>
                {title(meter, overrides[meter.key])}
                <p className="text-xs text-muted">{limitUnit(meter)}</p>
              </div>
            ),
          },
          {
            header: 'Past the limit',
            cell: ({ allowance: { policy, price } }) => (
              <div>
                {POLICY_NAMES[policy]}
                {policy === 'bill' && <p className="text-xs text-muted">{describePrice(price)}</p>}
              </div>
            ),
          },
          {
            header: 'Used',
            align: 'right',
            cell: ({ meter, used, allowance }) => (
              <UsageBar label={meter.name} used={used} allowance={allowance} />
            ),
          },
          {
            header: 'Charges',
            align: 'right',
            cell: ({ chargeNanos, waivedNanos }) => (
              <div>
                {formatCharge(chargeNanos)}
                {waivedNanos > 0n && (
                  <p className="text-xs text-muted">{formatCharge(waivedNanos)} waived</p>
                )}
              </div>
            ),
          },
          {
            header: 'Actions',
            hideHeader: true,
            align: 'right',
            cell: ({ meter, used }) => (
              <AllowanceDialog
                organizationId={organization.id}
                meter={meter}
                used={used}
                planned={allowanceFor(planTerms(terms.plan, terms.tenure.seats), meter)}
                override={overrides[meter.key]}
              />
            ),
          },
        ]}
      />
    </Card>
  );
}

export function FeaturesCard({
  detail: { organization, catalog, terms },
}: {
  detail: OrganizationDetail;
}): ReactNode {
  const overrides = terms.overrides.features;
  const values = { ...featuresOf(catalog, terms), ...overrides };
  const rows = catalog.features.flatMap((feature) => {
    const value = values[feature.key];
    return value === undefined
      ? []
      : { feature, value, override: featureOverrideOf(terms.overrides, feature.key) };
  });
  return (
    <Card flush title="Features">
      <Table
        caption="Features of this organization"
        rows={rows}
        rowKey={({ feature }) => feature.key}
        empty={<EmptyState title="The catalog has no features" />}
        columns={[
          {
            header: 'Feature',
            cell: ({ feature, override }) =>
              title(feature, 'value' in override ? override : undefined),
          },
          { header: 'Included', cell: ({ value }) => featureText(value) },
          {
            header: 'Actions',
            hideHeader: true,
            align: 'right',
            cell: (row) => <FeatureDialog organizationId={organization.id} {...row} />,
          },
        ]}
      />
    </Card>
  );
}

function title({ name, archived }: Meter | Feature, override?: Lifetime): ReactNode {
  return (
    <p className="flex flex-wrap items-center gap-x-2 font-medium">
      {name}
      {override && <Badge tone="accent">Overridden</Badge>}
      {override?.expires_at && <Badge>Until {formatDate(new Date(override.expires_at))}</Badge>}
      {override?.keep_on_plan_change && <Badge>On any plan</Badge>}
      {archived && <Badge>Archived</Badge>}
    </p>
  );
}

function featureText(value: FeatureValue): ReactNode {
  if (typeof value !== 'boolean') return limitText(value);
  return value ? 'Yes' : <span className="text-muted">No</span>;
}
