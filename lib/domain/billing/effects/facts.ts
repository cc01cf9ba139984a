import type { ChangeKind } from '@/lib/domain/billing/plan-change';
import type { LiveStatus, NamedPurchase } from '@/lib/domain/billing/subscription';
import type { Catalog, Meter } from '@/lib/domain/catalog/types';
import type { Terms } from '@/lib/domain/terms';

/** A move to a plan, as the code that makes it has decided it. */
export interface Move {
  /** `cancel` is the customer's, and `assign` an admin's. */
  kind: ChangeKind | 'start' | 'cancel' | 'assign';
  planKey: string;
  /** Null when no subscription stands behind the plan afterwards. */
  purchase: NamedPurchase | null;
  effectiveAt: Date;
  /** When the purchase is next charged for. */
  renewsAt: Date | null;
  trialDays: number;
}

export interface UnsettledInvoice {
  description: string;
  amountDueCents: number;
}

/** Everything that the effects of a move follow from. */
export interface MoveFacts extends Move {
  catalog: Catalog;
  /** The terms just before the move takes effect, and just after. */
  before: Terms;
  after: Terms;
  managed: boolean;
  subscription: {
    purchase: NamedPurchase;
    status: LiveStatus;
    periodEnd: Date;
    cancelAt: Date | null;
    scheduledChange: NamedPurchase | null;
    pendingChange: NamedPurchase | null;
  } | null;
  /** The running period's invoice, if it has not been paid. */
  unpaidRenewal: UnsettledInvoice | null;
  unpaidUsage: UnsettledInvoice[];
  apiKeys: number;
  webhookEndpoints: number;
  levelOf(gauge: Meter): number;
}

/** One consequence, in a sentence for whoever confirms it, with its figures for programs. */
export interface Effect {
  type: string;
  text: string;
  /** With `invoice_collected`: charged to the card on confirming, beside the move's own amount. */
  amountCents?: number;
  meterKey?: string;
  limit?: number;
}

export type EffectRule = (facts: MoveFacts) => Effect[];
