import { Download } from 'lucide-react';
import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { firstValues, type SearchParams } from '@/app/_lib/search-params';
import { requireViewer, viewerHas } from '@/app/_lib/viewer';
import { MonthlyReportPanel } from '@/components/reports/monthly-report';
import { OperationForecastPanel } from '@/components/reports/operation-forecast';
import { UsageHistoryPanel } from '@/components/reports/usage-history';
import { Card } from '@/components/ui/card';
import { LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';
import { UrlSelect } from '@/components/ui/url-select';
import { ApiScope } from '@/components/ui/use-api';
import { DailyUsageCard } from '@/components/usage/daily-usage';
import { MeterOutlook } from '@/components/usage/meter-outlook';
import { MeterBadge, MeterRemedy, usageHref } from '@/components/usage/meter-status';
import { MeterTabs } from '@/components/usage/meter-tabs';
import { explainUnit } from '@/components/usage/weights';
import { findMeter, primaryMeter } from '@/lib/domain/catalog/lookup';
import { explainPeriod } from '@/lib/domain/periods/explain-period';
import { formatPeriod, isCalendarMonth } from '@/lib/domain/periods/period';
import { withStates } from '@/lib/domain/portal/urgency';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import { getForecast } from '@/lib/services/insights/forecast/get-forecast';
import { getDailyUsage } from '@/lib/services/insights/reports/get-daily-usage';
import { HISTORY_MONTHS } from '@/lib/services/insights/reports/get-usage-history';
import { readTimeline } from '@/lib/services/metering/periods/read-periods';

export const metadata: Metadata = { title: 'Usage' };

export default async function UsagePage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  const { organizationId } = viewer;
  const query = await firstValues(searchParams);
  const [catalog, forecast, timeline] = await Promise.all([
    getCatalog(ctx),
    getForecast(ctx, organizationId),
    readTimeline(ctx.db, organizationId),
  ]);
  const meter = findMeter(catalog, query.meter ?? '') ?? primaryMeter(catalog);
  const periods = timeline.back(forecast.period, HISTORY_MONTHS);
  const past = periods.slice(1).find(({ id }) => id === query.month);
  const period = past ?? forecast.period;
  const meters = withStates(forecast);
  const outlook = past ? undefined : meters.find((each) => each.meter.key === meter.key);
  const usage = await getDailyUsage(ctx, organizationId, meter.key, period);
  // A daily meter's outlook is already its days, which only operations would add to.
  const daysAreShown =
    outlook && meter.kind === 'daily' && !usage.operations.some(({ operation }) => operation);
  const hasUsage = usage.operations.length > 0;
  const subject = { ctx, organizationId, meterKey: meter.key };

  return (
    <ApiScope organizationId={organizationId}>
      <PageHeader
        title="Usage"
        description={explainPeriod(period) ?? 'Days and months follow UTC.'}
        action={
          <>
            <UrlSelect
              label={periods.every(isCalendarMonth) ? 'Month' : 'Period'}
              hideLabel
              name="month"
              value={period.id}
              options={periods.map((each) => ({ value: each.id, label: formatPeriod(each) }))}
            />
            <LinkButton
              href={`/api/v1/billing/export?${new URLSearchParams({ month: period.id, organization_id: organizationId })}`}
            >
              <Download /> Export CSV of all meters
            </LinkButton>
          </>
        }
      />
      <MeterTabs meters={meters} currentKey={meter.key} month={past?.id} />
      {outlook && (
        <Card
          title={meter.name}
          description={
            <>
              {outlook.recommendation}{' '}
              {viewerHas(viewer, 'billing') && <MeterRemedy forecast={outlook} />}
            </>
          }
          action={<MeterBadge forecast={outlook} />}
          footer={explainUnit(meter)}
        >
          <MeterOutlook forecast={outlook} />
        </Card>
      )}
      {!daysAreShown && <DailyUsageCard usage={usage} operation={query.operation} />}
      {hasUsage && <MonthlyReportPanel {...subject} period={period} />}
      {outlook && (hasUsage || outlook.projected > 0) && (
        <OperationForecastPanel ctx={ctx} organizationId={organizationId} forecast={outlook} />
      )}
      <UsageHistoryPanel {...subject} hrefFor={(each) => usageHref(meter.key, each)} />
    </ApiScope>
  );
}
