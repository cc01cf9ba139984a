import clsx from 'clsx';
import type { ReactNode } from 'react';
import { formatDay, formatMoment, formatPercent, formatTrend } from '@/components/format';
import { Disclosure } from '@/components/ui/disclosure';
import { Panel } from '@/components/ui/panel';
import { Stat, StatRow } from '@/components/ui/stat';
import { scrollIfLong, Table, type Column } from '@/components/ui/table';
import { formatNumber, formatCents } from '@/lib/domain/format';
import { formatPeriod, type UsagePeriod, periodNoun } from '@/lib/domain/periods/period';
import type { Context } from '@/lib/services/context';
import {
  getMonthlyReport,
  type MonthlyReport,
} from '@/lib/services/insights/reports/get-monthly-report';

interface ReportProps {
  ctx: Context;
  organizationId: string;
  meterKey: string;
  period: UsagePeriod;
}

type Figures = Pick<MonthlyReport, 'units' | 'amountCents'>;
type Operation = MonthlyReport['operations'][number];

/** For a period that has usage. */
export function MonthlyReportPanel(props: ReportProps): ReactNode {
  return (
    <Panel title={`Report for ${formatPeriod(props.period)}`} flush height={320}>
      <Report {...props} />
    </Panel>
  );
}

async function Report({ ctx, organizationId, meterKey, period }: ReportProps): Promise<ReactNode> {
  const report = await getMonthlyReport(ctx, organizationId, meterKey, period.id);
  const amounts = amountColumns(report);
  const namesOperations = report.operations.some(({ operation }) => operation);
  return (
    <>
      <div className="px-5 pb-5">
        <Headline report={report} />
      </div>
      {namesOperations && (
        <Table
          caption="Usage by operation"
          className={clsx('border-t', scrollIfLong(report.operations))}
          rows={report.operations}
          rowKey={({ operation }) => operation}
          columns={[
            {
              header: 'Operation',
              cell: ({ name }) => <span className="font-medium wrap-anywhere">{name}</span>,
              footer: 'Total',
            },
            ...amounts,
            ...operationColumns(report),
          ]}
        />
      )}
      <Breakdown title="By API key">
        <Table
          caption="Usage by API key"
          className={scrollIfLong(report.apiKeys)}
          rows={report.apiKeys}
          rowKey={({ apiKeyId }) => apiKeyId}
          columns={[
            {
              header: 'API key',
              cell: ({ name, apiKeyId }) => (
                <span className="wrap-anywhere">
                  {name} {apiKeyId && <code className="code text-muted">{apiKeyId}</code>}
                </span>
              ),
              footer: 'Total',
            },
            ...amounts,
          ]}
        />
      </Breakdown>
      <Breakdown title="By day">
        <Table
          caption="Usage by day"
          className={scrollIfLong(report.days)}
          rows={report.days}
          rowKey={({ day }) => day}
          columns={[
            { header: 'Day (UTC)', cell: ({ day }) => formatDay(day), footer: 'Total' },
            ...amounts,
          ]}
        />
      </Breakdown>
    </>
  );
}

function Breakdown({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <Disclosure
      className="border-t px-5 py-2"
      summary={<span className="font-medium">{title}</span>}
    >
      <div className="-mx-5">{children}</div>
    </Disclosure>
  );
}

function Headline({ report }: { report: MonthlyReport }): ReactNode {
  const { meter, peakDay, peakHour, trendPercent, meanDurationMs } = report;
  const noun = periodNoun(report.period);
  const against =
    report.status === 'in_progress' ? `the same days last ${noun}` : `the ${noun} before`;
  const isGauge = meter.kind === 'gauge';
  return (
    <StatRow>
      <Stat
        label={isGauge ? 'Net change' : 'Total'}
        value={formatNumber(report.units)}
        hint={
          trendPercent === null || isGauge ? meter.unit : `${formatTrend(report)} on ${against}`
        }
      />
      {report.chargeNanos > 0n && (
        <Stat label="Charged" value={formatCents(report.amountCents)} hint="As on the bill" />
      )}
      {peakDay && (
        <Stat label="Peak day" value={formatNumber(peakDay.units)} hint={formatDay(peakDay.day)} />
      )}
      {peakHour && (
        <Stat
          label="Peak hour"
          value={formatNumber(peakHour.units)}
          hint={formatMoment(peakHour.hour)}
        />
      )}
      {reportsOutcomes(report) && (
        <Stat
          label="Success rate"
          value={formatPercent(report.successPercent)}
          hint={`${formatNumber(report.failedQuantity)} failed`}
        />
      )}
      {meanDurationMs !== null && (
        <Stat label="Mean duration" value={formatDuration(meanDurationMs)} />
      )}
    </StatRow>
  );
}

function amountColumns(report: MonthlyReport): Column<Figures>[] {
  const { meter, chargeNanos } = report;
  const column = (header: string, cell: (row: Figures) => string): Column<Figures> => ({
    header,
    cell,
    align: 'right',
    footer: cell(report),
  });
  return [
    column(`${meter.kind === 'gauge' ? 'Change' : 'Used'} (${meter.unit})`, ({ units }) =>
      formatNumber(units),
    ),
    ...(chargeNanos > 0n ? [column('Charged', ({ amountCents }) => formatCents(amountCents))] : []),
  ];
}

function operationColumns(report: MonthlyReport): Column<Operation>[] {
  const isCounter = report.meter.kind !== 'gauge';
  const candidates: [shown: boolean, header: string, cell: Column<Operation>['cell']][] = [
    [isCounter, 'Share', ({ sharePercent }) => formatPercent(sharePercent)],
    [report.quantity !== report.units, 'Count', ({ quantity }) => formatNumber(quantity)],
    [reportsOutcomes(report), 'Success', ({ successPercent }) => formatPercent(successPercent)],
    [
      report.timedEvents > 0,
      'Mean duration',
      ({ meanDurationMs }) => formatDuration(meanDurationMs),
    ],
    [
      isCounter && report.previousUnits > 0,
      `Against last ${periodNoun(report.period)}`,
      formatTrend,
    ],
  ];
  return candidates.flatMap(([shown, header, cell]) =>
    shown ? [{ header, cell, align: 'right' }] : [],
  );
}

/** A success rate means something for requests, and wherever events carry their outcome. */
function reportsOutcomes({ meter, failedQuantity, timedEvents }: MonthlyReport): boolean {
  return meter.anyOperation || failedQuantity > 0 || timedEvents > 0;
}

function formatDuration(ms: number | null): string {
  return ms === null ? '–' : `${formatNumber(Math.round(ms))} ms`;
}
