export interface InvoiceData {
  invoice_id: string;
  amount_usd_cents: number;
  status: string;
  /** A month, as "2026-04". */
  period: string;
  stripe_invoice_url: string | null;
}

export interface AlertData {
  alert_id: string;
  /** `spend_limit` is the operator's limit, and `too_large` a refusal that leaves room for more. */
  kind:
    | 'quota'
    | 'budget'
    | 'quota_forecast'
    | 'budget_forecast'
    | 'spend_limit'
    | 'spend_limit_forecast'
    | 'too_large';
  period: string;
  /** Whether it warns of what is forecast, and so has no threshold. */
  forecast: boolean;
  threshold_pct: number | null;
  message: string;
}

/** Each event's `data`, by its `type`. */
export interface WebhookData {
  invoice_created: InvoiceData;
  invoice_paid: InvoiceData;
  invoice_failed: InvoiceData;
  budget_alert: AlertData & { monthly_cap_usd: number; current_spend_usd: number };
  quota_alert: AlertData & { meter: string; limit: number; used: number };
  subscription_updated: {
    plan: string;
    previous_plan: string;
    status: string;
    billing_cycle: string;
    seats: number;
    current_period_end: string | null;
    cancel_at: string | null;
  };
  usage_voided: { events: number; units: number; credited: string; reason: string };
  limits_changed: { reason: 'plan' | 'suspension' | 'override' | 'budget' | 'catalog' };
  test: Record<string, unknown>;
}

export type WebhookEvent = {
  [Type in keyof WebhookData]: {
    /** The same in every attempt, so that you can tell a repeat. */
    id: string;
    type: Type;
    timestamp: string;
    /** Null when it concerns every organization. */
    organization_id: string | null;
    data: WebhookData[Type];
  };
}[keyof WebhookData];
