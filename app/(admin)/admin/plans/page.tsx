import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { DefaultPlanForm } from '@/components/admin/catalog/default-plan-form';
import { ItemListHeader } from '@/components/admin/catalog/item-list-header';
import { ItemTable } from '@/components/admin/catalog/item-table';
import { planOptions } from '@/components/admin/options';
import { Badge } from '@/components/ui/badge';
import { Card } from '@/components/ui/card';
import { sentenceCase } from '@/lib/domain/audit/describe-change';
import { canBeDefault } from '@/lib/domain/catalog/consistency';
import { primaryMeter } from '@/lib/domain/catalog/lookup';
import type { Plan } from '@/lib/domain/catalog/types';
import { limitText, limitUnit } from '@/lib/domain/catalog/words';
import { formatCents, formatNumber } from '@/lib/domain/format';
import { allowanceFor, planTerms } from '@/lib/domain/terms';
import { totalsByPlan } from '@/lib/services/insights/admin/get-totals';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const metadata = { title: 'Plans' };

export default async function PlansPage(): Promise<ReactNode> {
  const { ctx } = await requireAdmin();
  const catalog = await getCatalog(ctx);
  const totals = await totalsByPlan(ctx);
  const meter = primaryMeter(catalog);
  const mayBeDefault = catalog.plans.filter(canBeDefault);
  return (
    <>
      <ItemListHeader
        noun="plan"
        description="What you sell, in the order of the pricing page. A new limit reaches everyone on the plan; a new price, only new subscribers."
      />
      <ItemTable
        noun="plan"
        version={catalog.version}
        items={catalog.plans}
        badges={(plan) => (
          <>
            {plan.key === catalog.defaultPlanKey && <Badge tone="accent">Default</Badge>}
            {!plan.public && <Badge>Hidden</Badge>}
          </>
        )}
        columns={[
          {
            header: 'Monthly',
            align: 'right',
            cell: (plan) =>
              plan.contactSales ? 'Contact sales' : price(plan, plan.monthlyPriceCents),
          },
          { header: 'Annual', align: 'right', cell: (plan) => price(plan, plan.annualPriceCents) },
          {
            header: sentenceCase(limitUnit(meter)),
            align: 'right',
            cell: (plan) => limitText(allowanceFor(planTerms(plan), meter).limit),
          },
          {
            header: 'Organizations',
            align: 'right',
            cell: ({ key }) =>
              formatNumber(totals.find(({ planKey }) => planKey === key)?.organizations ?? 0),
          },
        ]}
      />
      <Card
        title="Default plan"
        description="Every organization with no subscription is on it, and moves when you choose another."
      >
        <DefaultPlanForm
          version={catalog.version}
          current={catalog.defaultPlanKey}
          options={planOptions(mayBeDefault)}
        />
      </Card>
    </>
  );
}

function price({ perSeat }: Plan, cents: number | null): ReactNode {
  if (cents === null) return <span className="text-muted">Not sold</span>;
  return `${formatCents(cents)}${perSeat ? ' a seat' : ''}`;
}
