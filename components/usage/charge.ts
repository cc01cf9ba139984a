import { formatCharge, formatExactCharge } from '@/lib/domain/format';

/** The exact figure, when rounding down to cents has hidden some of it. */
export function exactChargeHint(nanos: bigint): string | undefined {
  const exact = formatExactCharge(nanos);
  return exact === formatCharge(nanos) ? undefined : `${exact} before rounding down`;
}
