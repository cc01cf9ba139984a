import { MINIMUM_CHARGE_CENTS } from '@/lib/domain/billing/statement';
import { formatCents } from '@/lib/domain/format';
import { isFree } from '@/lib/domain/pricing/price';
import { allowanceFor, planTerms } from '@/lib/domain/terms';
import { activeMeters, findMeter, findPlan } from './lookup';
import type { Catalog, Meter, Plan } from './types';

export const WARNING_CODES = [
  'fee_too_small',
  'annual_price',
  'rate_never_charged',
  'billed_at_zero',
  'same_name',
  'meter_left_out',
  'unbounded_usage',
  'foreign_file',
] as const;

/** Something that is allowed, and is seldom meant. */
export interface CatalogWarning {
  code: (typeof WARNING_CODES)[number];
  /** In the file's spelling: "plans.pro.annual_price_cents". */
  field: string;
  message: string;
}

const list = new Intl.ListFormat('en-US');

/** What an edit brings about. What was so before is not told again at each save. */
export function editWarnings(before: Catalog, after: Catalog): CatalogWarning[] {
  const identity = ({ field, message }: CatalogWarning): string => `${field} ${message}`;
  const standing = new Set(catalogWarnings(before).map(identity));
  return [
    ...catalogWarnings(after).filter((warning) => !standing.has(identity(warning))),
    ...metersLeftOut(before, after),
  ];
}

function catalogWarnings(catalog: Catalog): CatalogWarning[] {
  const [plans, meters] = [openPlans(catalog), activeMeters(catalog)];
  return [
    ...plans.flatMap((plan) => [...feeWarnings(plan), ...allowanceWarnings(plan, meters)]),
    ...plans.flatMap((plan) => unboundedUsageWarning(plan, meters) ?? []),
    ...sameNames('plans', plans),
    ...sameNames('meters', meters),
  ];
}

function* feeWarnings(plan: Plan): Generator<CatalogWarning> {
  const { key, name, monthlyPriceCents: monthly, annualPriceCents: annual } = plan;
  for (const [cycle, cents] of Object.entries({ monthly, annual })) {
    const smallestFee = (cents ?? 0) * (plan.perSeat ? plan.minSeats : 1);
    if (smallestFee === 0 || smallestFee >= MINIMUM_CHARGE_CENTS) continue;
    yield {
      code: 'fee_too_small',
      field: `plans.${key}.${cycle}_price_cents`,
      message: `The ${cycle} fee of ${name} is ${formatCents(smallestFee)}, and Stripe charges no card less than ${formatCents(MINIMUM_CHARGE_CENTS)}.`,
    };
  }
  if (annual === null || monthly === null) return;
  const warning = { code: 'annual_price', field: `plans.${key}.annual_price_cents` } as const;
  if (annual === 0 && monthly > 0) {
    const message = `A year of ${name} is free, though a month costs ${formatCents(monthly)}. To offer no annual billing, give no annual price.`;
    yield { ...warning, message };
  } else if (annual > 12 * monthly) {
    const message = `A year of ${name} costs ${formatCents(annual)}, which is more than the ${formatCents(12 * monthly)} of twelve months.`;
    yield { ...warning, message };
  }
}

function* allowanceWarnings(plan: Plan, meters: Meter[]): Generator<CatalogWarning> {
  for (const meter of meters) {
    const { limit, policy, price } = allowanceFor(planTerms(plan), meter);
    const field = `plans.${plan.key}.allowances.${meter.key}`;
    const hasOwnRate = (plan.allowances[meter.key]?.price ?? null) !== null;
    if (limit === null && (policy === 'bill' || hasOwnRate)) {
      const message = `${meter.name} is unlimited on ${plan.name}, so its rate is never charged. To bill every unit, set the limit to 0.`;
      yield { code: 'rate_never_charged', field, message };
    } else if (policy === 'bill' && isFree(price)) {
      const message = `${plan.name} bills ${meter.name} at a rate of $0, so usage past the limit is free and no cap stops it.`;
      yield { code: 'billed_at_zero', field, message };
    }
  }
}

/** A customer can remove their own cap, so only the operator's limits bound what they may owe. */
export function unboundedUsageWarning(plan: Plan, meters: Meter[]): CatalogWarning | undefined {
  const limits = [plan.spendLimitCents, plan.trialSpendLimitCents, plan.invoiceThresholdCents];
  if (!billsUsage(plan, meters) || limits.some((cents) => cents !== null)) return undefined;
  const message = `${plan.name} bills usage with no spend limit or invoice threshold, so a customer can run up any amount before a card is charged.`;
  return { code: 'unbounded_usage', field: `plans.${plan.key}.spend_limit_cents`, message };
}

function billsUsage(plan: Plan, meters: Meter[]): boolean {
  return meters.some((meter) => {
    const { limit, policy, price } = allowanceFor(planTerms(plan), meter);
    return policy === 'bill' && limit !== null && !isFree(price);
  });
}

function* sameNames(group: string, items: (Plan | Meter)[]): Generator<CatalogWarning> {
  for (const item of items) {
    const first = items.find(({ name }) => name.toLowerCase() === item.name.toLowerCase());
    if (!first || first === item) continue;
    const message = `The ${group} "${first.key}" and "${item.key}" are both named ${item.name}, so customers cannot tell them apart.`;
    yield { code: 'same_name', field: `${group}.${item.key}.name`, message };
  }
}

/** A plan refuses a meter that it does not name, which is easy to miss when either is new. */
function* metersLeftOut(before: Catalog, after: Catalog): Generator<CatalogWarning> {
  const leftOut = (plan: Plan, meter: Meter): boolean => !Object.hasOwn(plan.allowances, meter.key);
  const names = (items: (Plan | Meter)[]): string => list.format(items.map(({ name }) => name));
  const [plans, meters] = [openPlans(after), activeMeters(after)];
  const earlierPlans = plans.filter(({ key }) => findPlan(before, key));
  for (const plan of plans.filter((plan) => !earlierPlans.includes(plan))) {
    const missing = meters.filter((meter) => leftOut(plan, meter));
    if (missing.length === 0) continue;
    const message = `${plan.name} sets no limit for ${names(missing)}. That counts as 0, so all such usage is refused.`;
    yield { code: 'meter_left_out', field: `plans.${plan.key}.allowances`, message };
  }
  for (const meter of meters.filter(({ key }) => !findMeter(before, key))) {
    const without = earlierPlans.filter((plan) => leftOut(plan, meter));
    if (without.length === 0) continue;
    const message = `${meter.name} is refused on ${names(without)} until you give it a limit there.`;
    yield { code: 'meter_left_out', field: `meters.${meter.key}`, message };
  }
}

function openPlans({ plans }: Catalog): Plan[] {
  return plans.filter(({ archived }) => !archived);
}
