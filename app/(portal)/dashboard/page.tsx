import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { firstValues, type SearchParams } from '@/app/_lib/search-params';
import { requireViewer, viewerHas } from '@/app/_lib/viewer';
import { AlertsPanel } from '@/components/alerts/alert-list';
import { NextBill } from '@/components/billing/next-bill';
import { PaymentBanner } from '@/components/billing/payment-banner';
import { PlanCard } from '@/components/billing/plan-card';
import { FirstStepsCard } from '@/components/overview/first-steps';
import { MeterList } from '@/components/overview/meter-list';
import { VerdictBanner } from '@/components/overview/verdict-banner';
import { Banner } from '@/components/ui/banner';
import { Card } from '@/components/ui/card';
import { ErrorBoundary } from '@/components/ui/error-boundary';
import { LinkButton } from '@/components/ui/link';
import { ApiScope } from '@/components/ui/use-api';
import { MeterOutlook } from '@/components/usage/meter-outlook';
import { usageHref } from '@/components/usage/meter-status';
import { explainUnit } from '@/components/usage/weights';
import { explainPeriod } from '@/lib/domain/periods/explain-period';
import { dayOfPeriod } from '@/lib/domain/periods/moment';
import { formatPeriod } from '@/lib/domain/periods/period';
import { leadingMeter, rankMeters } from '@/lib/domain/portal/urgency';
import { verdictOf } from '@/lib/domain/portal/verdict';
import { getPaymentProblem } from '@/lib/services/billing/invoices/get-payment-problem';
import { getForecast } from '@/lib/services/insights/forecast/get-forecast';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';
import { getFirstSteps } from '@/lib/services/insights/portal/get-first-steps';

export const metadata: Metadata = { title: 'Overview' };

export default async function OverviewPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  const { organizationId } = viewer;
  const canManage = viewerHas(viewer, 'billing');

  const [{ organization, terms }, forecast, steps, problem, query] = await Promise.all([
    getTerms(ctx, organizationId),
    getForecast(ctx, organizationId),
    getFirstSteps(ctx, organizationId),
    getPaymentProblem(ctx, organizationId),
    firstValues(searchParams),
  ]);
  const meters = rankMeters(forecast);
  const { day, days } = dayOfPeriod(forecast);
  const periodNote = explainPeriod(forecast.period);
  const lead = steps.hasUsage ? leadingMeter(meters, steps.meter.key) : undefined;
  const { sentence, notice } = verdictOf({
    forecast,
    hasUsage: lead !== undefined,

    unpaid: problem?.kind,
    showsMoney: canManage,
  });

  const banner = (): ReactNode => {
    if (notice === 'payment')
      return problem && <PaymentBanner problem={problem} canManage={canManage} />;
    if (notice) return <VerdictBanner notice={notice} canManage={canManage} />;
    const justPaid = query.checkout === 'success' && organization.planKey !== null;
    return justPaid && <Banner tone="success">You are now on {terms.plan.name}.</Banner>;
  };

  return (
    <ApiScope organizationId={organizationId}>
      <div>
        <div className="flex gap-2 text-[13px] text-muted">
          <h1 className="font-medium">Overview</h1>·
          <p>
            {formatPeriod(forecast.period)}, day {day} of {days}
          </p>
        </div>
        <p className="mt-1.5 max-w-3xl text-xl font-semibold tracking-tight text-balance sm:text-2xl">
          {sentence}
        </p>
        {periodNote && <p className="mt-1.5 max-w-3xl text-[13px] text-muted">{periodNote}</p>}
      </div>
      {banner()}
      <div className="grid grid-cols-1 items-start gap-5 xl:grid-cols-[minmax(0,1fr)_21rem]">
        <div className="space-y-5">
          {lead ? (
            <Card
              title={lead.meter.name}
              footer={explainUnit(lead.meter)}
              action={
                <LinkButton size="sm" href={usageHref(lead.meter.key)}>
                  Usage details
                </LinkButton>
              }
            >
              <MeterOutlook forecast={lead} />
            </Card>
          ) : (
            <FirstStepsCard
              example={{ appUrl: ctx.config.appUrl, meterKey: steps.meter.key }}
              hasKey={steps.hasKey}
              canCreateKeys={viewerHas(viewer, 'account_admin')}
            />
          )}
          <MeterList meters={meters} />
        </div>
        <div className="space-y-5">
          <ErrorBoundary cardTitle="Plan">
            <PlanCard ctx={ctx} organizationId={organizationId} canManage={canManage} />
          </ErrorBoundary>
          {canManage && (
            <ErrorBoundary cardTitle="Next bill">
              <NextBill ctx={ctx} organizationId={organizationId} spend={forecast.spend} />
            </ErrorBoundary>
          )}
          <AlertsPanel ctx={ctx} organizationId={organizationId} includeBudget={canManage} />
        </div>
      </div>
    </ApiScope>
  );
}
