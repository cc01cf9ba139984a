import type { ReactNode } from 'react';
import { OPERATOR_LIMITS } from '@/components/admin/operator-limits';
import { Card } from '@/components/ui/card';
import { Stat, StatRow } from '@/components/ui/stat';
import { formatCents } from '@/lib/domain/format';
import { operatorLimitsDocument } from '@/lib/domain/operator-limits';
import type { OrganizationDetail } from '@/lib/services/insights/admin/get-organization-detail';
import { SpendLimitsDialog } from './spend-limits-dialog';

/** Left out where no plan bills usage, unless this organization has terms of its own that do. */
export function ExposureCard({ detail }: { detail: OrganizationDetail }): ReactNode {
  const { organization, catalog, terms, meters, unbilledCents, waivedCents } = detail;
  const own = operatorLimitsDocument(terms.tenure.operatorLimits);
  const planned = operatorLimitsDocument(terms.plan);
  const allowances = [
    ...meters.map(({ allowance }) => allowance),
    ...catalog.plans.flatMap((plan) => Object.values(plan.allowances)),
  ];
  if (unbilledCents === 0 && !allowances.some(({ policy }) => policy === 'bill')) return null;
  return (
    <Card
      title="What it owes for usage"
      action={<SpendLimitsDialog organizationId={organization.id} own={own} planned={planned} />}
    >
      <StatRow>
        <Stat
          label="Unbilled"
          value={formatCents(unbilledCents)}
          hint={unbilledCents < 0 ? 'Credit for its next statement' : 'On no invoice yet'}
        />
        {waivedCents > 0 && (
          <Stat label="Waived" value={formatCents(waivedCents)} hint="Past a cap, this period" />
        )}
        {OPERATOR_LIMITS.map(({ name, label }) => {
          const cents = own[name] ?? planned[name];
          return (
            <Stat
              key={name}
              label={label}
              value={cents === null ? 'None' : formatCents(cents)}
              hint={own[name] === null ? 'As the plan' : 'Its own'}
            />
          );
        })}
      </StatRow>
    </Card>
  );
}
