import type { CapChange } from '@/lib/domain/budget';
import type { PaymentStop } from '@/lib/domain/metering/stops';
import type { Transaction } from '@/lib/infra/database/types';
import { newId } from '@/lib/infra/ids';
import { enqueue, type JobType } from '@/lib/infra/jobs';
import type { Context } from '@/lib/services/context';

export interface InvoiceNoticeData {
  invoice_id: string;
  amount_usd_cents: number;
  status: string;
  /** A month, as "2026-04". */
  period: string;
  stripe_invoice_url: string | null;
}

export type LimitsChangeReason = 'plan' | 'suspension' | 'override' | 'budget' | 'catalog';

/** What happened, for webhooks and mail. `data` is in the API's spelling. */
export interface NoticeData {
  invoice_created: InvoiceNoticeData;
  invoice_paid: InvoiceNoticeData;
  invoice_failed: InvoiceNoticeData;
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
  plan_assigned: {
    plan: string;
    previous_plan: string;
    managed: boolean;
    subscription_ended: boolean;
  };
  sales_requested: { plan: string; email: string | null; message: string | null };
  usage_voided: { events: number; units: number; credited: string; reason: string };
  limits_changed: { reason: LimitsChangeReason };
  /** `alert_email` is the one from before, which the change may have removed. */
  cap_changed: { change: CapChange; cap_cents: number; alert_email: string | null };
  service_changed: { stop: PaymentStop | null; previous: PaymentStop | null };
  alert_raised: { alert_id: string };
}

export type Notice = {
  [Type in keyof NoticeData]: {
    type: Type;
    /** Null when it concerns every organization. */
    organizationId: string | null;
    data: NoticeData[Type];
  };
}[keyof NoticeData];

export type PublishedNotice = Notice & { id: string; occurredAt: string };

export const FAN_OUT_NOTICE: JobType<PublishedNotice> = { name: 'fan-out-event' };

/** Call it in the transaction that makes the notice true, so that it is told once, and only if so. */
export function publishNotice(ctx: Context, tx: Transaction, notice: Notice): Promise<void> {
  const occurredAt = ctx.clock.now().toISOString();
  return enqueue(tx, FAN_OUT_NOTICE, { ...notice, id: newId('evt'), occurredAt });
}
