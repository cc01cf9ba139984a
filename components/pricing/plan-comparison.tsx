import { ArrowRight, Check, Minus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Card } from '@/components/ui/card';
import { Table } from '@/components/ui/table';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { Catalog, FeatureValue, Meter, Plan } from '@/lib/domain/catalog/types';
import { featuresOf, planTerms } from '@/lib/domain/terms';
import { describeAllowance, formatLimit, unitAndSpan } from './describe';

interface Row {
  name: string;
  note?: string;
  cellFor: (plan: Plan) => ReactNode;
}

export function PlanComparison({ catalog, plans }: { catalog: Catalog; plans: Plan[] }): ReactNode {
  const features = catalog.features.filter(({ archived }) => !archived);
  const rows: Row[] = [
    ...activeMeters(catalog).map((meter) => ({
      name: meter.name,
      note: unitAndSpan(meter) === meter.name.toLowerCase() ? undefined : unitAndSpan(meter),
      cellFor: (plan: Plan) => allowanceCell(plan, meter),
    })),
    { name: 'API keys', cellFor: (plan) => featureCell(plan.maxApiKeys) },
    { name: 'Webhook endpoints', cellFor: (plan) => featureCell(plan.maxWebhookEndpoints) },
    ...features.map(({ key, name }) => ({
      name,
      cellFor: (plan: Plan) => featureCell(featuresOf(catalog, planTerms(plan))[key]),
    })),
  ];
  return (
    <Card
      title="Compare plans"
      description={
        <>
          Usage stops at each allowance, unless it shows a price or is a soft limit, which only
          warns.
          {plans.length > 2 && (
            <span className="mt-2 flex items-center gap-1.5 text-xs font-medium text-ink md:hidden">
              Scroll sideways for all {plans.length} plans <ArrowRight />
            </span>
          )}
        </>
      }
      flush
    >
      <Table
        caption="What each plan includes"
        stack={false}
        className="rounded-b-xl whitespace-nowrap [&_td]:align-top [&_th]:text-sm [&_th]:font-semibold [&_th]:text-ink [&_tr>:first-child]:sticky [&_tr>:first-child]:left-0 [&_tr>:first-child]:min-w-32 [&_tr>:first-child]:bg-surface [&_tr>:first-child]:whitespace-normal"
        rows={rows}
        columns={[
          {
            header: 'Included',
            hideHeader: true,
            cell: ({ name, note }) =>
              withNotes(<span className="font-medium">{name}</span>, note ? [note] : []),
          },
          ...plans.map((plan) => ({ header: plan.name, cell: (row: Row) => row.cellFor(plan) })),
        ]}
      />
    </Card>
  );
}

function allowanceCell(plan: Plan, meter: Meter): ReactNode {
  const { amount, notes } = describeAllowance(plan, meter);
  return amount ? withNotes(amount, notes) : featureCell(false);
}

function featureCell(value: FeatureValue = false): ReactNode {
  if (value === true) return <Check role="img" aria-label="Included" className="text-accent" />;
  if (value === false || value === 0)
    return <Minus role="img" aria-label="Not included" className="text-muted/70" />;
  return formatLimit(value);
}

function withNotes(main: ReactNode, notes: string[]): ReactNode {
  return (
    <>
      {main}
      {notes.map((note) => (
        <span key={note} className="block text-xs text-muted">
          {note}
        </span>
      ))}
    </>
  );
}
