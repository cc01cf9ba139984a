import { formatPeriod, type UsagePeriod } from '@/lib/domain/periods/period';
import { describeLine, type Statement } from './statement';

export interface BillLine {
  id: string;
  description: string;
  amountCents: number;
}

/** What one usage invoice is to say. */
export interface UsageBill {
  period: UsagePeriod;
  /** Which of the period's interim invoices it is. Null for its statement. */
  interim: number | null;
  lines: BillLine[];
}

// No meter's key can start so.
const CARRIED_LINE = '_carried';
const INTERIM_LINE = '_interim';

/** The meter whose usage in the invoice's own period a line is for, if any. */
export function meterOfLine(id: string | undefined): string | null {
  return id === undefined || /^_|:/.test(id) ? null : id;
}

export function billOfStatement({
  period,
  lines,
  carriedInCents,
  interimCents,
}: Statement): UsageBill {
  const all = [
    ...lines.map((line) => ({
      id: line.id,
      description: describeLine(line),
      amountCents: line.amountCents,
    })),
    {
      id: CARRIED_LINE,
      description: `${carriedInCents < 0 ? 'Credit' : 'Usage'} carried over from earlier months`,
      amountCents: carriedInCents,
    },
    {
      id: INTERIM_LINE,
      description: 'Already billed on interim invoices',
      amountCents: -interimCents,
    },
  ];
  return { period, interim: null, lines: all.filter(({ amountCents }) => amountCents !== 0) };
}

export function interimBill(period: UsagePeriod, number: number, amountCents: number): UsageBill {
  const description = `Usage so far in ${formatPeriod(period)}, which its statement will deduct`;
  return { period, interim: number, lines: [{ id: INTERIM_LINE, description, amountCents }] };
}
