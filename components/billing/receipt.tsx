import type { ReactNode } from 'react';
import type { Settlement } from '@/lib/domain/billing/collection';
import { sumCents } from '@/lib/domain/billing/statement';
import { formatCents } from '@/lib/domain/format';

export interface ReceiptLine {
  label: string;
  note?: string;
  amountCents: number;
}

export function Receipt({
  lines,
  total,
}: {
  lines: ReceiptLine[];
  total?: ReceiptLine;
}): ReactNode {
  return (
    <dl className="space-y-2.5">
      {lines.map((line, index) => (
        <Row key={index} {...line} />
      ))}
      {total && (
        <Row
          {...total}
          className="border-line-strong font-semibold not-first:border-t not-first:border-dashed not-first:pt-3"
        />
      )}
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

interface DueTodayProps extends Settlement {
  lines: ReceiptLine[];
  /** For other invoices. */
  alsoCollectedCents: number;
  /** As "Visa ending in 4242". */
  card?: string | null;
}

/** All that the card is charged on confirming. */
export function DueToday({
  lines,
  amountDueCents,
  carriedCents,
  alsoCollectedCents,
  card,
}: DueTodayProps): ReactNode {
  const amountCents = amountDueCents + alsoCollectedCents;
  const others = {
    label: 'Invoices not yet paid',
    note: 'Charged separately',
    amountCents: alsoCollectedCents,
  };
  return (
    <Receipt
      lines={[
        ...withBalance(lines, amountDueCents, carriedCents),
        ...(alsoCollectedCents > 0 ? [others] : []),
      ]}
      total={{
        label: 'Due today',
        note: amountCents > 0 && card ? `Charged to your ${card}` : undefined,
        amountCents,
      }}
    />
  );
}

/** A bill's lines, and whatever the account's balance adds to them or takes off. */
export function withBalance(
  lines: ReceiptLine[],
  dueCents: number,
  carriedCents = 0,
): ReceiptLine[] {
  const totalCents = sumCents(lines);
  const amountCents = dueCents + carriedCents - totalCents;
  const added =
    totalCents < 0 ? 'Kept as credit for later invoices' : 'Balance from earlier invoices';
  const adjustments = [
    { label: amountCents < 0 ? 'Account balance applied' : added, amountCents },
    { label: 'Too small to charge: added to your next invoice', amountCents: -carriedCents },
  ];
  return [...lines, ...adjustments.filter((line) => line.amountCents !== 0)];
}
