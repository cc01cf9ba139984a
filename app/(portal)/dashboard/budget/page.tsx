import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { requireViewer, viewerHas } from '@/app/_lib/viewer';
import { AlertsPanel } from '@/components/alerts/alert-list';
import { BillingOnly } from '@/components/billing/billing-only';
import { BudgetForm } from '@/components/budget/budget-form';
import { SpendCard } from '@/components/budget/spend-card';
import { Card } from '@/components/ui/card';
import { PageHeader } from '@/components/ui/page-header';
import { ApiScope } from '@/components/ui/use-api';
import { explainPeriod } from '@/lib/domain/periods/explain-period';
import type { Span } from '@/lib/domain/time';
import { getCapFacts } from '@/lib/services/insights/advice/get-cap-facts';
import { getBudget } from '@/lib/services/metering/budget/get-budget';
import { getForecast } from '@/lib/services/insights/forecast/get-forecast';

export const metadata: Metadata = { title: 'Budget' };

function Header({ period }: { period?: Span }): ReactNode {
  const note = period && explainPeriod(period);
  const span = !period || note ? 'a usage period' : 'a calendar month';
  return (
    <PageHeader
      title="Budget"
      description={`Decide the most that usage may cost in ${span}. A change holds from the very next event. ${note ?? ''}`}
    />
  );
}

export default async function BudgetPage(): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  const { organizationId } = viewer;
  if (!viewerHas(viewer, 'billing')) return <BillingOnly header={<Header />} />;
  const [{ budget }, { spend }, facts] = await Promise.all([
    getBudget(ctx, organizationId),
    getForecast(ctx, organizationId),
    getCapFacts(ctx, organizationId),
  ]);
  return (
    <ApiScope organizationId={organizationId}>
      <Header period={spend.period} />
      <div className="grid grid-cols-1 items-start gap-5 xl:grid-cols-[minmax(0,1fr)_21rem] xl:grid-rows-[auto_1fr]">
        <SpendCard spend={spend} />
        <Card title={budget ? 'Your budget' : 'Set a budget'} className="xl:row-span-2">
          <BudgetForm key={organizationId} budget={budget} facts={facts} />
        </Card>
        <AlertsPanel ctx={ctx} organizationId={organizationId} includeBudget />
      </div>
    </ApiScope>
  );
}
