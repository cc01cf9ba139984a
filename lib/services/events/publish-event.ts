import type { Transaction } from '@/lib/infra/database/types';
import { newId } from '@/lib/infra/ids';
import { enqueue, type JobType } from '@/lib/infra/jobs';
import type { Context } from '@/lib/services/context';

export interface InvoiceEventData {
  invoice_id: string;
  amount_usd_cents: number;
  status: string;
  /** A month, as "2026-04". */
  period: string;
  stripe_invoice_url: string | null;
}

export type LimitsChangeReason = 'plan' | 'suspension' | 'override' | 'budget' | 'catalog';

/** What happened, for webhooks and mail. `data` is in the API's spelling. */
export interface EventData {
  invoice_created: InvoiceEventData;
  invoice_paid: InvoiceEventData;
  invoice_failed: InvoiceEventData;
  subscription_updated: {
    plan: string;
    previous_plan: string;
    status: string;
    billing_cycle: string;
    seats: number;
    current_period_end: string | null;
    cancel_at: string | null;
  };
  trial_ending: { plan: string; trial_ends_at: string };
  limits_changed: { reason: LimitsChangeReason };
  alert_raised: { alert_id: string };
}

export type BillingEvent = {
  [Type in keyof EventData]: {
    type: Type;
    /** Null when it concerns every organization. */
    organizationId: string | null;
    data: EventData[Type];
  };
}[keyof EventData];

export type PublishedEvent = BillingEvent & { id: string; occurredAt: string };

export const FAN_OUT_EVENT: JobType<PublishedEvent> = { name: 'fan-out-event' };

/** Call it in the transaction that makes the event true, so that it is told once, and only if so. */
export function publishEvent(ctx: Context, tx: Transaction, event: BillingEvent): Promise<void> {
  const occurredAt = ctx.clock.now().toISOString();
  return enqueue(tx, FAN_OUT_EVENT, { ...event, id: newId('evt'), occurredAt });
}
