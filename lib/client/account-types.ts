export interface NewOrganization {
  /** Your own id for the customer. Headroom makes one when it is left out. */
  id?: string;
  name: string;
  billing_email?: string | null;
}

export interface Organization {
  id: string;
  name: string;
  billing_email: string | null;
  created_at: string;
}

/** Throughout, a null limit is unlimited. */
export interface MeterLimit {
  limit: number | null;
  used: number;
  remaining: number | null;
  policy: 'hard_limit' | 'warn' | 'bill';
  /** For each unit past the limit, when the policy is `bill`. */
  rate_usd: number;
  per_minute: number | null;
  per_hour: number | null;
  /** Null for a gauge. */
  resets_at: string | null;
}

export interface Entitlements {
  organization_id: string;
  plan: { key: string; name: string };
  /** Usage is refused until an unpaid invoice is paid. */
  suspended: boolean;
  /** True or false, a number, or null for an unlimited number. */
  features: Record<string, boolean | number | null>;
  /** By the meter's key. */
  limits: Record<string, MeterLimit>;
  max_api_keys: number | null;
  max_webhook_endpoints: number | null;
}

export interface PlanPurchase {
  plan: string;
  billing_cycle: 'monthly' | 'annual';
  seats: number;
  /** For all seats and one billing cycle. */
  price_cents: number;
}

/** An organization with no subscription reads as the default plan, active. */
export interface Subscription extends PlanPurchase {
  /** `cancelled` still has service, until `cancel_at`. */
  status: 'active' | 'trial' | 'cancelled' | 'past_due' | 'unpaid';
  current_period_start: string;
  current_period_end: string;
  monthly_price_usd: number;
  /** Named after the catalog's primary meter, as `monthly_fcu_limit`. */
  [limit: `monthly_${string}_limit`]: number | null;
  annual_discount_pct: number;
  trial_ends_at: string | null;
  cancel_at: string | null;
  scheduled_change: (PlanPurchase & { effective_at: string }) | null;
  /** An upgrade that waits for its payment. */
  pending_change: PlanPurchase | null;
  payment_method: { brand: string | null; last4: string | null } | null;
  managed: boolean;
  suspended: boolean;
}

export interface BudgetRequest {
  monthly_cap_usd: number;
  /** Refuse usage that would pass the cap. Without it the budget only alerts. */
  hard_cap?: boolean;
  allow_soft_overage?: boolean;
  alert_email?: string | null;
  organization_id?: string;
}

export interface BudgetChange extends Partial<BudgetRequest> {
  /** The values that you last saw. If one has changed since, the error is `EDIT_CONFLICT`. */
  expected?: Partial<
    Pick<Budget, 'monthly_cap_usd' | 'hard_cap' | 'allow_soft_overage' | 'alert_email'>
  >;
}

export interface Budget {
  /** Null when there is no budget. */
  monthly_cap_usd: number | null;
  current_spend_usd: number;
  alert_email: string | null;
  hard_cap: boolean;
  allow_soft_overage: boolean;
  alerts_sent: string[];
  next_alert_threshold_pct: number | null;
}
