import { annualDiscountPercent } from '@/lib/domain/billing/plan-change';
import type { Meter, Plan } from '@/lib/domain/catalog/types';
import { formatCents, formatNumber } from '@/lib/domain/format';
import { describePrice } from '@/lib/domain/pricing/price';
import { allowanceFor, planTerms } from '@/lib/domain/terms';

const SPANS = { monthly: ' a month', daily: ' a day', gauge: '' };

/** "$49", and "$40.67" only where there are cents. */
export function formatPrice(cents: number): string {
  return formatCents(cents).replace(/\.00$/, '');
}

/** "2.5M", where that is exact. */
export function formatLimit(limit: number | null): string {
  if (limit === null) return 'Unlimited';
  const roundMillions = limit >= 1_000_000 && limit % 100_000 === 0;
  return roundMillions ? `${formatNumber(limit / 1_000_000)}M` : formatNumber(limit);
}

/** "tokens a month" */
export function unitAndSpan(meter: Meter): string {
  return meter.unit + SPANS[meter.kind];
}

interface AllowanceText {
  /** The limit, or the price when nothing is included. Missing when the plan leaves the meter out. */
  amount?: string;
  /** One line for a plan's card. */
  summary?: string;
  /** What happens past the limit, and the rate limits. */
  notes: string[];
}

export function describeAllowance(plan: Plan, meter: Meter): AllowanceText {
  const { limit, perSeat, policy, price, perMinute, perHour } = allowanceFor(
    planTerms(plan),
    meter,
  );
  if (limit === 0 && policy === 'hard_limit') return { notes: [] };
  const rate = describePrice(price);
  const notes: string[] = [];
  const each = perSeat && plan.perSeat && limit ? ' for each seat' : '';
  if (each) notes.push(each.trim());
  if (limit && policy === 'bill') notes.push(`then ${rate}`);
  if (limit !== null && policy === 'warn') notes.push('soft limit');
  if (perMinute !== null) notes.push(`${formatNumber(perMinute)} a minute`);
  if (perHour !== null) notes.push(`${formatNumber(perHour)} an hour`);

  if (limit === 0 && policy === 'bill')
    return { amount: rate, summary: `${meter.name} at ${rate}`, notes };
  const amount = formatLimit(limit);
  const included = `${amount} ${limit === null ? meter.unit : unitAndSpan(meter)}${each}`;
  return {
    amount,
    summary: limit && policy === 'bill' ? `${included}, then ${rate}` : included,
    notes,
  };
}

/** "Save 17%", or "Save up to 20%" when the plans differ. */
export function annualSaving(plans: Plan[]): string | undefined {
  const percents = plans
    .filter((plan) => plan.annualPriceCents && !plan.contactSales)
    .map(annualDiscountPercent);
  const best = Math.max(0, ...percents);
  if (best === 0) return undefined;
  return `Save ${percents.every((percent) => percent === best) ? '' : 'up to '}${best}%`;
}
