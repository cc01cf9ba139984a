// What the simulator stores. Times are Unix seconds and amounts are cents, as at Stripe.
import type Stripe from 'stripe';

export type Metadata = Record<string, string>;
export type Interval = 'month' | 'year';

export const CARDS = ['ok', 'declined', 'authenticate'] as const;
/** How a card answers a charge. */
export type Card = (typeof CARDS)[number];

export interface Stored {
  id: string;
  created: number;
}

export interface Product extends Stored {
  name: string;
  description: string | null;
  active: boolean;
  metadata: Metadata;
}

export interface Price extends Stored {
  product: string;
  unit_amount: number;
  interval: Interval;
  lookup_key: string | null;
  nickname: string | null;
  active: boolean;
  metadata: Metadata;
}

export interface PortalConfiguration extends Stored {
  name: string | null;
  active: boolean;
  default_return_url: string | null;
  business_profile: { headline?: string | null };
  features: Record<string, { enabled?: boolean } | undefined>;
  metadata: Metadata;
}

export interface MethodConfiguration extends Stored {
  name: string;
  /** The kinds of payment method that it offers. */
  shown: string[];
}

export interface WebhookEndpoint extends Stored {
  url: string;
  api_version: string | null;
  description: string | null;
  enabled_events: string[];
  status: 'enabled' | 'disabled';
  metadata: Metadata;
}

/** What belongs to no customer. */
export interface AccountFile {
  products: Product[];
  prices: Price[];
  configurations: PortalConfiguration[];
  methodConfigurations?: MethodConfiguration[];
  endpoints: WebhookEndpoint[];
}

interface Customer extends Stored {
  name: string | null;
  email: string | null;
  description: string | null;
  /** Positive is owed; negative is credit. */
  balance: number;
  default_payment_method: string | null;
  next_invoice_sequence: number;
  metadata: Metadata;
  deleted: boolean;
}

export interface PaymentMethod extends Stored {
  card: Card;
  attached: boolean;
}

export interface Priced {
  price: string;
  quantity: number;
}

export interface SubscriptionItem extends Stored, Priced {
  /** What the rest of the period was charged for. Flexible mode credits this, not the price. */
  debited: Priced | null;
}

export interface Period {
  start: number;
  end: number;
}

/** The part of a subscription that a pending update holds back until it is paid for. */
export interface Terms {
  items: SubscriptionItem[];
  anchor: number;
  period: Period;
  trial_end: number | null;
}

export interface Subscription extends Stored, Terms {
  status:
    | 'incomplete'
    | 'incomplete_expired'
    | 'trialing'
    | 'active'
    | 'past_due'
    | 'unpaid'
    | 'canceled';
  trial_start: number | null;
  trial_reminded: boolean;
  cancels_without_card: boolean;
  cancel_at: number | null;
  cancel_at_period_end: boolean;
  canceled_at: number | null;
  ended_at: number | null;
  cancellation_details: Partial<Stripe.Subscription.CancellationDetails>;
  default_payment_method: string | null;
  payment_settings?: { save_default_payment_method: 'off' | 'on_subscription' };
  latest_invoice: string | null;
  pending: { terms: Terms; metadata: Metadata; invoice: string; expires_at: number } | null;
  schedule: string | null;
  metadata: Metadata;
}

export interface Phase {
  items: Priced[];
  start_date: number;
  end_date: number;
  trial_end: number | null;
  billing_cycle_anchor: 'automatic' | 'phase_start' | null;
  proration_behavior: 'always_invoice' | 'create_prorations' | 'none';
  metadata: Metadata;
}

export interface Schedule extends Stored {
  status: 'active' | 'completed' | 'released' | 'canceled';
  subscription: string;
  end_behavior: 'release' | 'cancel';
  phases: Phase[];
  /** A schedule holds a card of its own. */
  default_settings?: { default_payment_method: string | null };
  phase_index: number;
  ended_at: number | null;
  metadata: Metadata;
}

/** An invoice's line, or an invoice item that is or will be one. */
export interface Line extends Stored {
  amount: number;
  description: string | null;
  period: Period;
  price: string | null;
  quantity: number;
  proration: boolean;
  subscription: string | null;
  subscription_item: string | null;
  metadata: Metadata;
}

export interface Invoice extends Stored {
  status: 'draft' | 'open' | 'paid' | 'uncollectible' | 'void';
  billing_reason: Stripe.Invoice.BillingReason;
  number: string | null;
  description: string | null;
  subscription: { id: string; metadata: Metadata } | null;
  period: Period;
  lines: Line[];
  auto_advance: boolean;
  default_payment_method: string | null;
  /** Fixed when the invoice is finalized. */
  balance: { starting: number; ending: number } | null;
  attempt_count: number;
  next_payment_attempt: number | null;
  /** When automatic collection first failed. Null again once it has given up. */
  failing_since: number | null;
  last_attempt: { payment_method: string | null; outcome: Card | 'no_card' } | null;
  finalized_at: number | null;
  closed_at: number | null;
  metadata: Metadata;
}

export interface CheckoutSession extends Stored {
  status: 'open' | 'complete' | 'expired';
  ui_mode: 'hosted_page' | 'embedded_page';
  items: Priced[];
  success_url: string | null;
  cancel_url: string | null;
  return_url: string | null;
  redirect_on_completion: 'always' | 'if_required' | 'never';
  client_reference_id: string | null;
  expires_at: number;
  subscription_data: NewSubscription;
  subscription: string | null;
  invoice: string | null;
  metadata: Metadata;
}

export interface NewSubscription {
  metadata?: Metadata;
  trial_period_days?: number;
  trial_end?: number;
  trial_settings?: { end_behavior: { missing_payment_method: 'cancel' | 'create_invoice' } };
}

export interface PortalSession extends Stored {
  configuration: string;
  return_url: string | null;
  expires_at: number;
}

/** Everything of one customer's: the unit that is loaded, locked and stored. Lists are oldest first. */
export interface CustomerFile {
  customer: Customer;
  paymentMethods: PaymentMethod[];
  subscriptions: Subscription[];
  schedules: Schedule[];
  invoices: Invoice[];
  pendingItems: Line[];
  checkouts: CheckoutSession[];
  portalSessions: PortalSession[];
}
