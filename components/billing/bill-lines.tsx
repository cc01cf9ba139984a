import type { ReactNode } from 'react';
import { UsageLineDetails } from '@/components/reports/usage-line';
import { Disclosure } from '@/components/ui/disclosure';
import { Loadable } from '@/components/ui/panel';
import { formatCents } from '@/lib/domain/format';
import type { Month } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import type { ReceiptLine } from './receipt';

interface BillLinesProps {
  ctx: Context;
  organizationId: string;
  month: Month;
  /** A line that names a meter opens to its operations and days. */
  lines: (ReceiptLine & { meterKey?: string | null })[];
  total: ReceiptLine;
}

export function BillLines({ lines, total, ...subject }: BillLinesProps): ReactNode {
  return (
    <ul className="divide-y">
      {lines.map(({ meterKey, ...line }, index) => (
        <li key={index} className="py-2">
          {meterKey ? (
            <Disclosure summary={<Line {...line} />}>
              <Loadable>
                <UsageLineDetails {...subject} meterKey={meterKey} billedCents={line.amountCents} />
              </Loadable>
            </Disclosure>
          ) : (
            <div className="py-1">
              <Line {...line} />
            </div>
          )}
        </li>
      ))}
      <li className="pt-3 font-semibold">
        <Line {...total} />
      </li>
    </ul>
  );
}

function Line({ label, note, amountCents }: ReceiptLine): ReactNode {
  return (
    <span className="flex justify-between gap-4">
      <span className="min-w-0">
        {label} {note && <span className="block text-xs font-normal text-muted">{note}</span>}
      </span>
      <span className="shrink-0 tabular-nums">{formatCents(amountCents)}</span>
    </span>
  );
}
