import type { Presentation } from './presentation';

export const METER_KINDS = ['monthly', 'daily', 'gauge'] as const;
export const POLICIES = ['hard_limit', 'warn', 'bill'] as const;

/** A counter that resets each UTC month or day, or a gauge that never resets. */
export type MeterKind = (typeof METER_KINDS)[number];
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
  /** The list price of one unit. */
  rateNanos: bigint;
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

/** A null limit is unlimited, and a null rate is the meter's list rate. */
export interface PlanAllowance {
  limit: number | null;
  policy: Policy;
  rateNanos: bigint | null;
  perMinute: number | null;
  perHour: number | null;
}

export interface Plan {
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
