import type { Price } from '@/lib/domain/pricing/price';
import type { Presentation } from './presentation';

export const METER_KINDS = ['monthly', 'daily', 'gauge'] as const;
export const AGGREGATIONS = ['sum'] as const;
export const USAGE_PERIOD_KINDS = ['calendar', 'subscription'] as const;
export const ALLOWANCE_CHANGES = ['whole', 'prorated'] as const;
export const POLICIES = ['hard_limit', 'warn', 'bill'] as const;

/** When the total resets: with each usage period, each UTC day, or never. */
export type MeterKind = (typeof METER_KINDS)[number];
/** How events add up to the total. */
export type Aggregation = (typeof AGGREGATIONS)[number];
/** What happens past the limit. */
export type Policy = (typeof POLICIES)[number];
/** A number feature's null is unlimited. */
export type FeatureValue = boolean | number | null;

export interface Operation {
  key: string;
  name: string;
  weight: number;
  archived: boolean;
}

export interface Meter {
  key: string;
  name: string;
  /** Plural, as in "20,000 tokens". */
  unit: string;
  kind: MeterKind;
  aggregation: Aggregation;
  /** Whether an event with `success: false` is counted and charged. */
  countFailed: boolean;
  /** The list price. */
  price: Price;
  operations: Operation[];
  /** Whether names beyond `operations` are accepted, with weight 1. */
  anyOperation: boolean;
  archived: boolean;
}

export interface Feature {
  key: string;
  name: string;
  kind: 'boolean' | 'number';
  archived: boolean;
}

/** A null limit is unlimited, and a null price is the meter's list price. */
export interface PlanAllowance {
  limit: number | null;
  policy: Policy;
  price: Price | null;
  /** Whether the limit is for each seat. */
  perSeat: boolean;
  perMinute: number | null;
  perHour: number | null;
}

/** What the operator lets one organization owe. Null is no limit. */
export interface OperatorLimits {
  spendLimitCents: number | null;
  trialSpendLimitCents: number | null;
  /** Unbilled spend that reaches it is invoiced at once. */
  invoiceThresholdCents: number | null;
}

export interface Plan extends OperatorLimits {
  key: string;
  name: string;
  description: string;
  /** For each seat when `perSeat`. Null when the plan is not sold for that interval. */
  monthlyPriceCents: number | null;
  annualPriceCents: number | null;
  perSeat: boolean;
  minSeats: number;
  maxSeats: number | null;
  trialDays: number;
  usagePeriod: (typeof USAGE_PERIOD_KINDS)[number];
  /** Whether an upgrade to this plan brings its billed allowances whole, or by the days left. */
  allowanceChange: (typeof ALLOWANCE_CHANGES)[number];
  public: boolean;
  contactSales: boolean;
  archived: boolean;
  maxApiKeys: number | null;
  maxWebhookEndpoints: number | null;
  features: Record<string, FeatureValue>;
  /** By meter key. A meter that is left out is not part of the plan. */
  allowances: Record<string, PlanAllowance>;
}

/** Lists are in display order. */
export interface Catalog {
  defaultPlanKey: string;
  meters: Meter[];
  features: Feature[];
  plans: Plan[];
  presentation: Presentation;
}
