import { z } from 'zod';
import { LIVE_STATUSES } from '@/lib/domain/billing/subscription';
import { centsToDollars } from '@/lib/domain/money';
import { isoSeconds } from '@/lib/domain/time';
import type { NextBill } from '@/lib/services/billing/invoices/get-next-bill';
import type { InvoiceView } from '@/lib/services/billing/invoices/list-invoices';
import type { Cancelled } from '@/lib/services/billing/subscription/cancel-subscription';
import type { PlanChange } from '@/lib/services/billing/subscription/change-plan';
import type { SubscriptionView } from '@/lib/services/billing/subscription/get-subscription';
import { lastSecond } from './periods';

const dollars = z.number().describe('Dollars.');
const status = z.enum([...LIVE_STATUSES, 'canceled']);

const nextInvoiceSchema = z
  .object({ amount: dollars, currency: z.literal('usd'), due_date: z.iso.datetime() })
  .nullable()
  .describe('The renewal, or the usage charges so far if those fall due first.');

export const subscriptionSchema = z.object({
  subscription_id: z.string(),
  plan: z.string(),
  status,
  current_period_start: z.iso.datetime(),
  current_period_end: z.iso.datetime(),
  cancel_at_period_end: z.boolean(),
  payment_method: z
    .object({ type: z.string(), brand: z.string().nullable(), last4: z.string().nullable() })
    .nullable(),
  next_invoice: nextInvoiceSchema,
});

export function presentSubscription(
  view: SubscriptionView,
  bill: NextBill,
): z.infer<typeof subscriptionSchema> {
  const { card } = view;
  return {
    subscription_id: view.id,
    plan: view.plan.key,
    status: view.status,
    current_period_start: isoSeconds(view.span.start),
    current_period_end: lastSecond(view.span.end),
    cancel_at_period_end: view.cancelAt !== null,
    payment_method: card && { type: card.type, brand: card.brand, last4: card.last4 },
    next_invoice: presentNextInvoice(bill),
  };
}

function presentNextInvoice(bill: NextBill): z.infer<typeof nextInvoiceSchema> {
  const renewal = bill.renewal && { cents: bill.renewal.priceCents, dueAt: bill.renewal.dueAt };
  const usage = { cents: bill.usage.totalCents + bill.earlierUsageCents, dueAt: bill.usage.dueAt };
  const usageFirst = usage.cents > 0 && (!renewal?.cents || usage.dueAt < renewal.dueAt);
  const next = usageFirst ? usage : renewal;
  return (
    next && {
      amount: centsToDollars(Math.max(0, next.cents - bill.creditCents)),
      currency: 'usd',
      due_date: isoSeconds(next.dueAt),
    }
  );
}

export const upgradeSchema = z.object({
  subscription_id: z.string(),
  previous_plan: z.string(),
  new_plan: z.string(),
  effective_date: z.iso.datetime().describe("Now; or the period's end for a lower plan."),
  prorated_amount: dollars,
  next_billing_amount: dollars,
});

export function presentUpgrade(planKey: string, change: PlanChange): z.infer<typeof upgradeSchema> {
  return {
    subscription_id: change.subscription.id,
    previous_plan: change.previousPlanKey,
    new_plan: planKey,
    effective_date: isoSeconds(change.effectiveAt),
    prorated_amount: centsToDollars(change.invoice?.totalCents ?? 0),
    next_billing_amount: centsToDollars(change.nextPriceCents),
  };
}

export const cancellationSchema = z.object({
  subscription_id: z.string(),
  status,
  cancel_at_period_end: z.boolean().describe('False when an overdue subscription ended at once.'),
  cancellation_date: z.iso.datetime(),
  features_available_until: z.iso.datetime(),
});

export function presentCancellation({
  before,
  immediate,
  endsAt,
}: Cancelled): z.infer<typeof cancellationSchema> {
  const until = immediate ? isoSeconds(endsAt) : lastSecond(endsAt);
  return {
    subscription_id: before.id,
    status: immediate ? 'canceled' : before.status,
    cancel_at_period_end: !immediate,
    cancellation_date: until,
    features_available_until: until,
  };
}

const PAYMENT_STATUS = {
  paid: 'succeeded',
  open: 'pending',
  void: 'canceled',
  uncollectible: 'failed',
} as const;

export const historySchema = z.object({
  payments: z.array(
    z.object({
      id: z.string().describe("The invoice's."),
      amount: dollars,
      currency: z.literal('usd'),
      status: z.enum(Object.values(PAYMENT_STATUS)),
      description: z.string(),
      invoice_url: z.string().nullable(),
      created_at: z.iso.datetime(),
    }),
  ),
});

export function presentHistory(invoices: InvoiceView[]): z.infer<typeof historySchema> {
  return {
    payments: invoices.map((invoice) => ({
      id: invoice.id,
      amount: centsToDollars(invoice.amountDueCents),
      currency: 'usd',
      status: invoice.failed ? 'failed' : PAYMENT_STATUS[invoice.status],
      description: invoice.description,
      invoice_url: invoice.hostedUrl,
      created_at: isoSeconds(invoice.createdAt),
    })),
  };
}
