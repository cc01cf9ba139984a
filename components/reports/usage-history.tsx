import type { ReactNode } from 'react';
import { BarChart } from '@/components/charts/bar-chart';
import { Disclosure } from '@/components/ui/disclosure';
import { Link } from '@/components/ui/link';
import { Panel } from '@/components/ui/panel';
import { EmptyState } from '@/components/ui/states';
import { Table } from '@/components/ui/table';
import { requireMeter } from '@/lib/domain/catalog/lookup';
import { formatCharge, formatMonth, formatNumber } from '@/lib/domain/format';
import type { Month } from '@/lib/domain/time';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { getUsageHistory, HISTORY_MONTHS } from '@/lib/services/insights/reports/get-usage-history';

/** Fewer bars than this look stranded. */
const FEWEST_BARS = 6;

interface HistoryProps {
  ctx: Context;
  organizationId: string;
  meterKey: string;
  /** Where a month's report is. */
  hrefFor: (month: Month) => string;
}

export function UsageHistoryPanel(props: HistoryProps): ReactNode {
  return (
    <Panel
      title="History"
      description={`Month by month, up to ${HISTORY_MONTHS} months back.`}
      height={320}
    >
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
    return <EmptyState title="No history yet">Months appear here once they have usage.</EmptyState>;
  const measure = kind === 'gauge' ? "Level at the month's end" : 'Used';
  const bars = history.slice(0, Math.max(count, FEWEST_BARS)).toReversed();
  return (
    <>
      <BarChart
        label={`${name} by month`}
        series={[`${measure} (${unit})`]}
        rows={bars.map(({ month, units }) => ({ date: month, values: [units] }))}
      />
      <Disclosure
        className="-mx-5 mt-3 -mb-3 border-t px-5 pt-2"
        summary={<span className="font-medium">Monthly reports</span>}
      >
        <Table
          caption="Monthly reports"
          className="-mx-5"
          rows={history.slice(0, count)}
          rowKey={({ month }) => month}
          columns={[
            {
              header: 'Month',
              cell: ({ month }) => (
                <Link className="link" href={hrefFor(month)}>
                  {formatMonth(month)}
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
