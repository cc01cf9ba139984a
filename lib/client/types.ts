// Fields keep the HTTP API's spelling, so that its reference describes these types too.

/** With the service key, one of these names the customer. An organization's own key needs neither. */
export interface Customer {
  organization_id?: string | null;
  /** The customer's own API key, which Headroom verifies in the same call. */
  api_key?: string | null;
}

export interface Usage extends Customer {
  /** Made by the client when left out. Give your own to make a rerun of your code safe too. */
  id?: string;
  meter: string;
  /** A whole number; 1 when left out. */
  quantity?: number;
  operation?: string | null;
  /** Service key only. Now when left out. */
  timestamp?: Date | string | null;
  /** Service key only. False stores work that is already done, and waives what passes the cap. */
  enforce?: boolean | null;
  success?: boolean | null;
  duration_ms?: number | null;
}

export interface HoldRequest extends Omit<Usage, 'timestamp' | 'enforce'> {
  /** Seconds; 300 when left out. */
  expires_in?: number;
}

export interface Settlement {
  quantity: number;
  success?: boolean | null;
  duration_ms?: number | null;
}

/** What the API says of usage that it took. */
export interface Recorded {
  id: string;
  status: 'accepted' | 'duplicate';
  units: number;
  used: number;
  /** Null is unlimited. */
  limit: number | null;
  remaining: number | null;
  /** Exact decimal dollars, as "0.0375". */
  charge: string;
  /** What it was worth past the cap, which is not billed. */
  waived?: string;
  organization_id: string;
  mode: 'live' | 'test' | 'history';
  /** On a duplicate of an event that has been voided. */
  voided?: true;
  warning?: string;
}

export interface Admitted extends Recorded {
  allowed: true;
  /**
   * Set on a duplicate when a reply to this call was lost: the usage is stored once, and this very
   * call may be the one that stored it.
   */
  reply_lost?: true;
}

/** Each reason for a refusal, with the HTTP status that the API gives it. */
export const REFUSAL_STATUS = {
  VALIDATION_FAILED: 400,
  INVALID_API_KEY: 401,
  BUDGET_HARD_CAP_HIT: 402,
  SPEND_LIMIT_REACHED: 402,
  PAYMENT_REQUIRED: 402,
  PLAN_QUOTA_EXCEEDED: 402,
  SUBSCRIPTION_REQUIRED: 402,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  IDEMPOTENCY_CONFLICT: 409,
  PERIOD_FINALIZED: 409,
  HOLD_CLOSED: 409,
  LIMIT_REACHED: 422,
  RATE_LIMITED: 429,
} as const;

export type RefusalCode = keyof typeof REFUSAL_STATUS;

/** An error as the API sends it. */
export interface Problem {
  code: string;
  message: string;
  details?: Record<string, unknown>;
  /** Seconds. */
  retry_after?: number;
}

export interface Refusal extends Problem {
  code: RefusalCode;
  /** An HTTP status to pass on to your own caller. */
  status: number;
}

export interface Refused {
  allowed: false;
  id: string;
  status: 'refused';
  error: Refusal;
}

export type Verdict = Admitted | Refused;

export type CheckResult =
  | { allowed: true; charge?: string; remaining: number | null; warning?: string }
  | { allowed: false; remaining: number | null; error: Refusal };

export interface Settled extends Admitted {
  /** The verdict on what went beyond the hold, which may be a refusal. */
  excess?: Verdict;
}

export interface Released {
  allowed: true;
  id: string;
  status: 'released';
}

/** Enough to settle or release a hold from another process. */
export interface HoldReference {
  id: string;
  organization_id?: string;
}

export interface Hold extends Admitted {
  expires_at: string;
  settle(settlement: Settlement): Promise<Settled | Refused>;
  release(): Promise<Released | Refused>;
}
