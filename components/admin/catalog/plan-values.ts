import {
  countText,
  priceText,
  rateText,
  readCents,
  readNumber,
} from '@/components/admin/form-text';
import {
  operatorLimitValues,
  readOperatorLimits,
  type OperatorLimitValues,
} from '@/components/admin/operator-limits';
import type {
  Catalog,
  FeatureValue,
  Plan,
  PlanAllowance,
  Policy,
} from '@/lib/domain/catalog/types';
import { operatorLimitsDocument } from '@/lib/domain/operator-limits';
import { mapValues } from '@/lib/domain/records';

interface AllowanceValues {
  limit: string;
  policy: Policy;
  rate_usd: string;
  per_seat: boolean;
  per_minute: string;
  per_hour: string;
}

export interface PlanValues extends OperatorLimitValues {
  key: string;
  name: string;
  description: string;
  /** These two are typed in dollars. */
  monthly_price_cents: string;
  annual_price_cents: string;
  per_seat: boolean;
  min_seats: string;
  max_seats: string;
  trial_days: string;
  usage_period: Plan['usagePeriod'];
  allowance_change: Plan['allowanceChange'];
  public: boolean;
  contact_sales: boolean;
  archived: boolean;
  max_api_keys: string;
  max_webhook_endpoints: string;
  /** Text for a number feature. Like the allowances, only those that the plan names. */
  features: Record<string, boolean | string>;
  allowances: Record<string, AllowanceValues>;
}

export type PlanParts = Pick<Catalog, 'meters' | 'features'>;

export function allowanceValues(allowance: PlanAllowance): AllowanceValues {
  return {
    limit: countText(allowance.limit),
    policy: allowance.policy,
    rate_usd: rateText(allowance.price),
    per_seat: allowance.perSeat,
    per_minute: countText(allowance.perMinute),
    per_hour: countText(allowance.perHour),
  };
}

export function planValues(plan: Partial<Plan> = {}): PlanValues {
  const featureValue = (value: FeatureValue): boolean | string =>
    typeof value === 'boolean' ? value : countText(value);
  return {
    key: plan.key ?? '',
    name: plan.name ?? '',
    description: plan.description ?? '',
    monthly_price_cents: priceText(plan.monthlyPriceCents ?? null),
    annual_price_cents: priceText(plan.annualPriceCents ?? null),
    per_seat: plan.perSeat ?? false,
    min_seats: countText(plan.minSeats ?? 1),
    max_seats: countText(plan.maxSeats),
    trial_days: countText(plan.trialDays ?? 0),
    usage_period: plan.usagePeriod ?? 'calendar',
    allowance_change: plan.allowanceChange ?? 'prorated',
    ...operatorLimitValues(operatorLimitsDocument(plan)),
    public: plan.public ?? true,
    contact_sales: plan.contactSales ?? false,
    archived: plan.archived ?? false,
    max_api_keys: countText(plan.maxApiKeys),
    max_webhook_endpoints: countText(plan.maxWebhookEndpoints),
    features: mapValues(plan.features ?? {}, featureValue),
    allowances: mapValues(plan.allowances ?? {}, allowanceValues),
  };
}

export function planBody(values: PlanValues): unknown {
  return {
    ...values,
    ...readOperatorLimits(values),
    monthly_price_cents: readCents(values.monthly_price_cents),
    annual_price_cents: readCents(values.annual_price_cents),
    min_seats: readNumber(values.min_seats) ?? 1,
    max_seats: readNumber(values.max_seats),
    trial_days: readNumber(values.trial_days) ?? 0,
    max_api_keys: readNumber(values.max_api_keys),
    max_webhook_endpoints: readNumber(values.max_webhook_endpoints),
    features: mapValues(values.features, (value) =>
      typeof value === 'boolean' ? value : readNumber(value),
    ),
    allowances: mapValues(values.allowances, ({ policy, per_seat, ...numbers }) => ({
      policy,
      per_seat,
      ...mapValues(numbers, readNumber),
    })),
  };
}
