import type { ReactNode } from 'react';
import { Card } from '@/components/ui/card';
import { Link } from '@/components/ui/link';
import type { SpendForecast } from '@/lib/domain/forecast/forecast';
import { describeTerms } from '@/lib/domain/billing/subscription';
import { formatCents, formatDate, formatNumber } from '@/lib/domain/format';
import { nanosToCents } from '@/lib/domain/money';
import {
  getNextBill,
  projectBill,
  type NextBill as Bill,
} from '@/lib/services/billing/invoices/get-next-bill';
import type { Context } from '@/lib/services/context';
import { Receipt, withBalance, type ReceiptLine } from './receipt';

interface NextBillProps {
  ctx: Context;
  organizationId: string;
  spend: SpendForecast;
}

export async function NextBill({ ctx, organizationId, spend }: NextBillProps): Promise<ReactNode> {
  const bill = await getNextBill(ctx, organizationId);
  const lines = linesOf(bill);
  const projected = (nanos: bigint): number => projectBill(bill, nanosToCents(nanos));
  const grows = projected(spend.highNanos) > bill.totalCents;
  return (
    <Card
      title="Next bill"
      footer={
        <Link className="link" href="/dashboard/invoices">
          Past invoices
        </Link>
      }
    >
      {lines.length === 0 ? (
        <p className="text-muted">Nothing to pay so far.</p>
      ) : (
        <Receipt
          lines={withBalance(lines, bill.totalCents)}
          total={{ label: 'So far', amountCents: bill.totalCents }}
        />
      )}
      {(grows || lines.length > 0) && (
        <div className="mt-3 rounded-lg bg-subtle px-3 py-2.5">
          <Receipt
            lines={[]}
            total={{
              label: 'Projected',
              note: grows
                ? `Likely ${formatCents(projected(spend.lowNanos))} to ${formatCents(projected(spend.highNanos))}`
                : 'No more usage charges expected',
              amountCents: projected(spend.projectedNanos),
            }}
          />
        </div>
      )}
    </Card>
  );
}

function linesOf({ renewal, usage, earlierUsageCents }: Bill): ReceiptLine[] {
  const lines: ReceiptLine[] = usage.lines.map(({ meterName, unit, billedUnits, amountCents }) => ({
    label: meterName,
    note: `${formatNumber(billedUnits)} ${unit}, billed on ${formatDate(usage.dueAt)}`,
    amountCents,
  }));
  if (renewal) {
    const note = `Billed on ${formatDate(renewal.dueAt)}`;
    lines.unshift({ label: describeTerms(renewal), note, amountCents: renewal.priceCents });
  }
  if (earlierUsageCents > 0) {
    lines.push({ label: 'Usage from earlier months', amountCents: earlierUsageCents });
  }
  return lines;
}
