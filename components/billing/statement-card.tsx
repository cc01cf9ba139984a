import type { ReactNode } from 'react';
import { Card } from '@/components/ui/card';
import { Link } from '@/components/ui/link';
import { EmptyState } from '@/components/ui/states';
import { UrlSelect } from '@/components/ui/url-select';
import { MINIMUM_CHARGE_CENTS } from '@/lib/domain/billing/statement';
import { findMeter } from '@/lib/domain/catalog/lookup';
import { formatCents, formatDate, formatNumber } from '@/lib/domain/format';
import { formatPeriod, isCalendarMonth } from '@/lib/domain/periods/period';
import {
  listStatements,
  type StatementView,
} from '@/lib/services/billing/statements/list-statements';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { BillLines } from './bill-lines';
import { adjustmentLine, closingLines } from './statement-lines';

const MONTHS_OFFERED = 120;

interface StatementCardProps {
  ctx: Context;
  organizationId: string;
  /** The newest when left out. */
  month?: string;
}

export async function StatementCard({
  ctx,
  organizationId,
  month,
}: StatementCardProps): Promise<ReactNode> {
  const statements = await listStatements(ctx, organizationId, { pageSize: MONTHS_OFFERED });
  const shown = statements.find((statement) => statement.period.id === month) ?? statements[0];
  if (!shown) {
    return (
      <Card title="Usage statements">
        <EmptyState title="No statements yet">
          Each period with usage gets one, a day after it ends.
        </EmptyState>
      </Card>
    );
  }
  const options = statements.map((statement) => ({
    value: statement.period.id,
    label: `${formatPeriod(statement.period)} · ${formatCents(statement.totalCents)}`,
  }));
  // A gauge is never billed, and its line is the month's change, which would read as its level.
  const catalog = await getCatalog(ctx);
  const counted = shown.lines.filter((line) => findMeter(catalog, line.meterKey)?.kind !== 'gauge');
  const lines = counted.map((line) => {
    if (line.kind !== 'usage') return adjustmentLine(line);
    const { meterKey, meterName, unit, units, billedUnits, amountCents } = line;
    const note = `${formatNumber(units)} ${unit}, ${billedUnits ? formatNumber(billedUnits) : 'none'} billed`;
    return { label: meterName, note, amountCents, meterKey };
  });
  const successor = statements.find(({ period }) => period.id === shown.carriedTo);
  return (
    <Card
      title="Usage statements"
      description="Open a line to see its operations and days."
      action={
        <UrlSelect
          name="month"
          label={statements.every(({ period }) => isCalendarMonth(period)) ? 'Month' : 'Period'}
          hideLabel
          value={shown.period.id}
          options={options}
        />
      }
      footer={
        <p>
          Finalized on {formatDate(shown.finalizedAt)}. {outcomeOf(shown, successor)}
        </p>
      }
    >
      <BillLines
        key={shown.period.id}
        {...{ ctx, organizationId, month: shown.period.id }}
        lines={[...lines, ...closingLines(shown)]}
        total={{ label: 'Total', amountCents: shown.totalCents }}
      />
    </Card>
  );
}

function outcomeOf(
  { status, totalCents, invoiceId }: StatementView,
  successor?: StatementView,
): ReactNode {
  const later = successor
    ? `went to ${formatPeriod(successor.period)}`
    : 'goes to the next statement';
  return {
    nothing_due: 'Nothing was due.',
    carried:
      totalCents < 0
        ? `It is a credit, which ${later}.`
        : `It is under ${formatCents(MINIMUM_CHARGE_CENTS)}, so it ${later}.`,
    pending: 'Its invoice is on the way.',
    external: 'It is billed outside this portal.',
    invoiced: (
      <Link className="link" href={`/dashboard/invoices/${invoiceId}`}>
        See its invoice
      </Link>
    ),
  }[status];
}
