import { formatExactCharge, formatNumber } from '@/lib/domain/format';
import { decimalToNanos } from '@/lib/domain/money';

/** As the API answers. */
export interface Voided {
  events: number;
  units: number;
  credited: string;
}

export function countEvents(events: number): string {
  return `${formatNumber(events)} ${events === 1 ? 'event' : 'events'}`;
}

/** What a void would do, or has done. */
export function describeVoid({ events, units, credited }: Voided, dryRun: boolean): string {
  if (events === 0)
    return 'There is nothing to void: no event matches, or all that do are voided already.';
  const nanos = decimalToNanos(credited);
  const what = `${countEvents(events)} of ${formatNumber(units)} ${units === 1 ? 'unit' : 'units'}`;
  const amount = formatExactCharge(nanos);
  if (dryRun)
    return `This would void ${what}. ${nanos === 0n ? 'No charge would change' : `Charges would fall by ${amount}`}.`;
  return `Voided ${what}. ${nanos === 0n ? 'No charge changed' : `Charges fell by ${amount}`}.`;
}
