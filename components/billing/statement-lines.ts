import type { Statement, StatementLine } from '@/lib/domain/billing/statement';
import { formatNumber } from '@/lib/domain/format';
import type { ReceiptLine } from './receipt';

/** A line that is not the period's own usage, with the sentence that explains it. */
export function adjustmentLine({
  kind,
  meterName,
  aboutText,
  billedUnits,
  unit,
  amountCents,
}: StatementLine): ReceiptLine {
  const amount = `${formatNumber(billedUnits)} ${unit}`;
  if (amountCents < 0) {
    return {
      label: `${meterName}, corrected`,
      note: `Usage billed for ${aboutText} was voided, so it is credited here.`,
      amountCents,
    };
  }
  if (kind === 'correction') {
    return {
      label: `${meterName}, reported late`,
      note: `${amount} of ${aboutText} arrived after its statement was made.`,
      amountCents,
    };
  }
  return {
    label: `${meterName}, allowance not paid for`,
    note: `${amount} were used on ${aboutText}. They cost the plan’s price, up to that fee.`,
    amountCents,
  };
}

/** What is added to a period's lines, or taken off them. */
export function closingLines({
  carriedInCents,
  interimCents,
}: Pick<Statement, 'carriedInCents' | 'interimCents'>): ReceiptLine[] {
  return [
    {
      label:
        carriedInCents < 0 ? 'Credit from earlier statements' : 'Carried over from earlier months',
      amountCents: carriedInCents,
    },
    {
      label: 'Already invoiced',
      note: 'Spend is invoiced as soon as it reaches a set amount, and deducted here.',
      amountCents: -interimCents,
    },
  ].filter(({ amountCents }) => amountCents !== 0);
}
