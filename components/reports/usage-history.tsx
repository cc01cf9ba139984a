import type { ReactNode } from 'react';
import { BarChart } from '@/components/charts/bar-chart';
import { periodKey } from '@/components/format';
import { Disclosure } from '@/components/ui/disclosure';
import { Link } from '@/components/ui/link';
import { Panel } from '@/components/ui/panel';
import { EmptyState } from '@/components/ui/states';
import { Table } from '@/components/ui/table';
import { requireMeter } from '@/lib/domain/catalog/lookup';
import { formatCharge, formatNumber } from '@/lib/domain/format';
import { formatPeriod, type PeriodId, isCalendarMonth } from '@/lib/domain/periods/period';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { getUsageHistory, HISTORY_MONTHS } from '@/lib/services/insights/reports/get-usage-history';

/** Fewer bars than this look stranded. */
const FEWEST_BARS = 6;

interface HistoryProps {
  ctx: Context;
  organizationId: string;
  meterKey: string;
  /** Where a period's report is. */
  hrefFor: (id: PeriodId) => string;
}

export function UsageHistoryPanel(props: HistoryProps): ReactNode {
  return (
    <Panel title="History" description={`Up to ${HISTORY_MONTHS} months back.`} height={320}>
      <History {...props} />
    </Panel>
  );
}

async function History({
  ctx,
  organizationId,
  meterKey,
  hrefFor,
}: HistoryProps): Promise<ReactNode> {
  const { name, unit, kind } = requireMeter(await getCatalog(ctx), meterKey);
  const history = await getUsageHistory(ctx, organizationId, meterKey);
  const count = history.findLastIndex(({ units }) => units !== 0) + 1;
  if (count === 0)
    return <EmptyState title="No history yet">It appears here once there is usage.</EmptyState>;
  const byMonth = history.every(({ period }) => isCalendarMonth(period));
  const [noun, reports] = byMonth ? ['month', 'Monthly reports'] : ['period', 'Reports by period'];
  const measure = kind === 'gauge' ? `Level at the ${noun}'s end` : 'Used';
  const bars = history.slice(0, Math.max(count, FEWEST_BARS)).toReversed();
  return (
    <>
      <BarChart
        label={`${name} by ${noun}`}
        series={[`${measure} (${unit})`]}
        rows={bars.map(({ period, units }) => ({ date: periodKey(period), values: [units] }))}
      />
      <Disclosure
        className="-mx-5 mt-3 -mb-3 border-t px-5 pt-2"
        summary={<span className="font-medium">{reports}</span>}
      >
        <Table
          caption={reports}
          className="-mx-5"
          rows={history.slice(0, count)}
          rowKey={({ period }) => period.id}
          columns={[
            {
              header: byMonth ? 'Month' : 'Period',
              cell: ({ period }) => (
                <Link className="link" href={hrefFor(period.id)}>
                  {formatPeriod(period)}
                </Link>
              ),
            },
            { header: measure, align: 'right', cell: ({ units }) => formatNumber(units) },
            {
              header: 'Charged',
              align: 'right',
              cell: ({ chargeNanos }) => formatCharge(chargeNanos),
            },
          ]}
        />
      </Disclosure>
    </>
  );
}
