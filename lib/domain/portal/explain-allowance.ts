import type { Meter } from '@/lib/domain/catalog/types';
import { sum } from '@/lib/domain/forecast/statistics';
import { formatDate, formatNumber } from '@/lib/domain/format';
import { UsageBook } from '@/lib/domain/metering/usage-book';
import { periodNoun } from '@/lib/domain/periods/period';
import { allowanceFor } from '@/lib/domain/terms';

/** The part of an allowance that a prorated fee did not bring, and the renewal that brings it. */
export interface Withheld {
  /** 0 when the plan ends in place of renewing. */
  units: number;
  until: Date;
}

export function withheldOf(book: UsageBook, meter: Meter): Withheld | null {
  const { tenure } = book.terms;
  const whole = allowanceFor({ ...book.terms, tenure: { ...tenure, withheld: {} } }, meter);
  const units = (whole.limit ?? 0) - (book.allowance(meter).limit ?? 0);
  if (units <= 0 || !tenure.fee || tenure.fee.endMs <= book.now.getTime()) return null;
  return { units: tenure.successor ? 0 : units, until: new Date(tenure.fee.endMs) };
}

/** A sentence for each reason why what is left is not the plan's limit less what is used. */
export function explainAllowance(book: UsageBook, meter: Meter): string[] {
  const footing = book.footing(meter);
  const { limit } = footing.allowance;
  if (limit === null) return [];
  const amount = (units: number): string => `${formatNumber(units)} ${meter.unit}`;
  const sentences = [];

  const withheld = withheldOf(book, meter);
  if (withheld) {
    const later =
      withheld.units > 0 ? `, and ${formatNumber(limit + withheld.units)} from then on` : '';
    sentences.push(
      `Your plan was paid for only part of a month, so the prorated allowance is ${amount(limit)} until ${formatDate(withheld.until)}${later}.`,
    );
  }

  const stretches = book.stretches(footing);
  const left = book.left(footing);
  const billed = sum(stretches.map(({ billedUnits }) => billedUnits));
  const { floor } = footing.basis.live;
  if (floor && floor.units > 0 && left > limit - (book.usedIn(footing) - billed)) {
    const noun = periodNoun(footing.period);
    sentences.push(
      `Your plan began during this ${noun}, so it started with ${amount(floor.units)} for the days left, whatever was used before.`,
    );
    return sentences;
  }

  const earlier = stretches.filter(({ basis }) => left > 0 || (basis.limit ?? limit) < limit);
  const billedEarlier = sum(earlier.map(({ billedUnits }) => billedUnits));
  if (billedEarlier > 0) {
    sentences.push(
      `The ${amount(billedEarlier)} billed before this allowance began use none of it.`,
    );
  }
  return sentences;
}
