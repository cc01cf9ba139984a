import type { ReactNode } from 'react';
import { Card } from '@/components/ui/card';
import { Stat, StatRow } from '@/components/ui/stat';
import { formatCents, formatMonth, formatNumber } from '@/lib/domain/format';
import { addMonths } from '@/lib/domain/time';
import type { Totals } from '@/lib/services/insights/admin/get-totals';

export function TotalsCard({ totals }: { totals: Totals }): ReactNode {
  return (
    <Card>
      <StatRow>
        <Stat
          label="Recurring revenue"
          value={formatCents(totals.recurringCents)}
          hint="A month, without trials and managed plans"
        />
        <Stat
          label="Usage charges"
          value={formatCents(totals.usageCents)}
          hint={`${formatMonth(totals.month)}, so far${totals.waivedCents > 0 ? `; ${formatCents(totals.waivedCents)} more waived` : ''}`}
        />
        <Stat
          label="Unbilled"
          value={formatCents(totals.unbilledCents)}
          hint="Usage on no invoice yet"
        />
        <Stat
          label="Last month's usage"
          value={formatCents(totals.previousUsageCents)}
          hint={formatMonth(addMonths(totals.month, -1))}
        />
        <Stat
          label="Organizations"
          value={formatNumber(totals.organizations)}
          hint={`${formatNumber(totals.paying)} with a paid subscription`}
        />
      </StatRow>
    </Card>
  );
}
