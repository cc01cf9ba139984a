import type { ReactNode } from 'react';
import { sumCents } from '@/lib/domain/billing/statement';
import { formatCents } from '@/lib/domain/format';

export interface ReceiptLine {
  label: string;
  note?: string;
  amountCents: number;
}

export function Receipt({ lines, total }: { lines: ReceiptLine[]; total: ReceiptLine }): ReactNode {
  return (
    <dl className="space-y-2.5">
      {lines.map((line, index) => (
        <Row key={index} {...line} />
      ))}
      <Row
        {...total}
        className="border-line-strong font-semibold not-first:border-t not-first:border-dashed not-first:pt-3"
      />
    </dl>
  );
}

function Row({
  label,
  note,
  amountCents,
  className = '',
}: ReceiptLine & { className?: string }): ReactNode {
  return (
    <div className={`flex justify-between gap-4 ${className}`}>
      <dt className="min-w-0">
        {label}
        {note && <span className="block text-xs font-normal text-muted">{note}</span>}
      </dt>
      <dd className="shrink-0 tabular-nums">{formatCents(amountCents)}</dd>
    </div>
  );
}

/** A bill's lines, and whatever the account's balance adds to them or takes off. */
export function withBalance(lines: ReceiptLine[], dueCents: number): ReceiptLine[] {
  const totalCents = sumCents(lines);
  const amountCents = dueCents - totalCents;
  if (amountCents === 0) return lines;
  const added =
    totalCents < 0 ? 'Kept as credit for later invoices' : 'Balance from earlier invoices';
  return [...lines, { label: amountCents < 0 ? 'Account balance applied' : added, amountCents }];
}
