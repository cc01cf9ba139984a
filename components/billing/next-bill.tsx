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
  usageInvoiceCents,
  type NextBill as Bill,
} from '@/lib/services/billing/invoices/get-next-bill';
import type { Context } from '@/lib/services/context';
import { Receipt, withBalance, type ReceiptLine } from './receipt';
import { adjustmentLine, closingLines } from './statement-lines';

interface NextBillProps {
  ctx: Context;
  organizationId: string;
  spend: SpendForecast;
}

export async function NextBill({ ctx, organizationId, spend }: NextBillProps): Promise<ReactNode> {
  const bill = await getNextBill(ctx, organizationId);
  const invoices = invoicesOf(bill);
  const lines = invoices.flatMap((invoice) => invoice.lines);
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
        <div className="space-y-3">
          {invoices.map(({ title, dueAt, lines }) => (
            <section key={title} aria-label={title}>
              <h3 className="mb-1.5 text-xs font-medium text-muted">
                {title} on {formatDate(dueAt)}
              </h3>
              <Receipt lines={lines} />
            </section>
          ))}
          <div className="border-t border-dashed border-line-strong pt-3">
            <Receipt
              lines={withBalance(lines, bill.totalCents).slice(lines.length)}
              total={{ label: 'So far', amountCents: bill.totalCents }}
            />
          </div>
        </div>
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

/** The fee and the usage are charged apart, in the order of their dates. */
function invoicesOf(bill: Bill): { title: string; dueAt: Date; lines: ReceiptLine[] }[] {
  const { renewal, usage, adjustments, earlierUsageCents } = bill;
  const lines: ReceiptLine[] = [
    ...usage.lines.map(({ meterName, unit, billedUnits, amountCents }) => ({
      label: meterName,
      note: `${formatNumber(billedUnits)} ${unit} past the allowance`,
      amountCents,
    })),
    ...adjustments.map(adjustmentLine),
    ...closingLines({
      carriedInCents: Math.min(0, earlierUsageCents),
      interimCents: usage.interimCents,
    }),
  ];
  if (earlierUsageCents > 0)
    lines.push({ label: 'Usage from earlier months', amountCents: earlierUsageCents });
  const creditCents = -usageInvoiceCents(bill);
  if (creditCents > 0)
    lines.push({ label: 'Kept as credit for later usage', amountCents: creditCents });
  const fee = renewal && {
    title: 'Renewal',
    dueAt: renewal.dueAt,
    lines: [{ label: describeTerms(renewal), amountCents: renewal.priceCents }],
  };
  return [...(fee ? [fee] : []), { title: 'Usage invoice', dueAt: usage.dueAt, lines }]
    .filter((invoice) => invoice.lines.length > 0)
    .sort((a, b) => a.dueAt.getTime() - b.dueAt.getTime());
}
