import type { Stretch } from '@/lib/domain/metering/stretches';
import { costOfMore, flatPrice, priceOfVersion } from '@/lib/domain/pricing/price';

/**
 * An event keeps the charge that it was given, and a void changes only its stretch's totals. This
 * deals those totals out to the events that are left, as they come: the first are the included ones.
 */
export function repricer(
  stretch: Stretch,
): (units: number) => Pick<Stretch, 'billedUnits' | 'chargeNanos'> {
  const price = stretch.basis.price === null ? flatPrice(0n) : priceOfVersion(stretch.basis.price);
  let included = stretch.units - stretch.billedUnits;
  let billed = 0;
  let chargeLeft = stretch.chargeNanos;
  return (units) => {
    const billedUnits = Math.max(0, units - included);
    included -= units - billedUnits;
    const worth = costOfMore(price, billed, billedUnits);
    billed += billedUnits;
    // What is worth more than was charged was waived.
    const chargeNanos = worth < chargeLeft ? worth : chargeLeft;
    chargeLeft -= chargeNanos;
    return { billedUnits, chargeNanos };
  };
}
