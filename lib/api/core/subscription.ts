import { z } from 'zod';
import type { Explanation } from '@/lib/domain/billing/effects/explain-move';
import type { InvoiceLine } from '@/lib/domain/billing/invoice';
import { annualDiscountPercent, type PlanChoice } from '@/lib/domain/billing/plan-change';
import {
  CYCLE_OF,
  CYCLES,
  INTERVAL_OF,
  MAX_SEATS,
  priceOf,
  type Purchase,
} from '@/lib/domain/billing/subscription';
import { planInForce, primaryMeter } from '@/lib/domain/catalog/lookup';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import { centsToDollars } from '@/lib/domain/money';
import { isoSeconds } from '@/lib/domain/time';
import { allowanceFor, planTerms, type Terms } from '@/lib/domain/terms';
import { emailSchema, textSchema } from '@/lib/domain/text';
import type { PlanChange } from '@/lib/services/billing/subscription/change-plan';
import type {
  SubscriptionView,
  UpcomingPurchase,
} from '@/lib/services/billing/subscription/get-subscription';
import type { ChangePreview } from '@/lib/services/billing/subscription/preview-change';
import { explanationSchema, presentExplanation } from './effects';

const MAX_NOTE_LENGTH = 2000;

const cycleSchema = z.enum(CYCLES);
const instant = z.iso.datetime();
const optionalInstant = (value: Date | null): string | null => value && isoSeconds(value);

export const carriedSchema = z
  .int()
  .describe('An amount under $0.50, which is not charged now and joins the next invoice.');

// Strict, because a misspelled `billing_cycle` would otherwise buy something else.
export const planChoiceSchema = z.strictObject({
  plan: textSchema(),
  billing_cycle: cycleSchema
    .optional()
    .describe('Monthly, unless the plan is the current one: then its cycle stays.'),
  seats: z.int().min(1).max(MAX_SEATS).optional().describe('For a plan that is priced per seat.'),
  organization_id: z.string().optional(),
});

export function toPlanChoice(body: z.infer<typeof planChoiceSchema>): PlanChoice {
  return {
    planKey: body.plan,
    interval: body.billing_cycle && INTERVAL_OF[body.billing_cycle],
    intervalForNewPlan: 'month',
    seats: body.seats,
  };
}

export const subscribeRequestSchema = planChoiceSchema.extend({
  email: emailSchema.describe('The billing contact.'),
  message: textSchema(MAX_NOTE_LENGTH).optional().describe('For a contact-sales plan.'),
  expected_amount_cents: z
    .int()
    .min(0)
    .optional()
    .describe("The preview's `amount_due_cents`. Any other amount is refused."),
});

export const cancelRequestSchema = z.object({
  reason: textSchema().optional(),
  feedback: textSchema(MAX_NOTE_LENGTH).optional(),
  organization_id: z.string().optional(),
});

const upcomingSchema = z.object({
  plan: z.string(),
  billing_cycle: cycleSchema,
  seats: z.int(),
  price_cents: z.int(),
});

const STATUS_WORDS = ['active', 'trial', 'cancelled', 'past_due', 'unpaid'] as const;

const termsSchema = z.looseObject({
  plan: z.string(),
  monthly_price_usd: z.number().describe('For all seats; a twelfth of an annual price.'),
  billing_cycle: cycleSchema,
  annual_discount_pct: z.int(),
  seats: z.int(),
});

export const subscriptionSchema = termsSchema
  .extend({
    status: z.enum(STATUS_WORDS).describe('`cancelled` still has service, until `cancel_at`.'),
    current_period_start: instant,
    current_period_end: instant,
    price_cents: z.int().describe('For all seats and one billing cycle.'),
    trial_ends_at: instant.nullable(),
    cancel_at: instant.nullable(),
    scheduled_change: upcomingSchema.extend({ effective_at: instant }).nullable(),
    pending_change: upcomingSchema.nullable().describe('An upgrade that waits for its payment.'),
    payment_method: z
      .object({ brand: z.string().nullable(), last4: z.string().nullable() })
      .nullable(),
    managed: z.boolean(),
    suspended: z.boolean(),
  })
  .describe(
    'Also has `monthly_<primary meter>_limit`, as in `monthly_fcu_limit`; null is unlimited.',
  );

export const subscribeResponseSchema = z.union([
  subscriptionSchema.extend({
    outcome: z.enum(['started', 'upgraded', 'scheduled', 'unchanged']),
    amount_charged_cents: z.int(),
    also_collected_cents: z.int().describe('What was paid on other invoices in the course of it.'),
    carried_cents: carriedSchema,
    invoice_id: z.string().nullable(),
  }),
  termsSchema.extend({
    status: z.literal('checkout_required'),
    checkout_url: z.string(),
    session_id: z.string(),
  }),
  z.object({ plan: z.string(), status: z.literal('contact_sales') }),
]);

export type SubscribeBody = z.infer<typeof subscribeResponseSchema>;

/** The catalog and the organization's terms, as `getTerms` gives them. */
type Standing = { catalog: Catalog; terms: Terms };

function presentTerms(
  { catalog, terms }: Standing,
  plan: Plan,
  purchase: Purchase,
): z.infer<typeof termsSchema> {
  const meter = primaryMeter(catalog);
  const months = purchase.interval === 'year' ? 12 : 1;
  return {
    plan: plan.key,
    monthly_price_usd: centsToDollars(Math.round(priceOf(purchase) / months)),
    [`monthly_${meter.key}_limit`]: allowanceFor(terms, meter).limit,
    billing_cycle: CYCLE_OF[purchase.interval],
    annual_discount_pct: annualDiscountPercent(plan),
    seats: purchase.seats,
  };
}

function presentUpcoming(purchase: UpcomingPurchase): z.infer<typeof upcomingSchema> {
  const { planKey, interval, seats, priceCents } = purchase;
  return { plan: planKey, billing_cycle: CYCLE_OF[interval], seats, price_cents: priceCents };
}

function statusWord({ status, cancelAt }: SubscriptionView): (typeof STATUS_WORDS)[number] {
  if (status === 'past_due' || status === 'unpaid') return status;
  if (cancelAt) return 'cancelled';
  return status === 'trialing' ? 'trial' : 'active';
}

export function presentSubscription(
  view: SubscriptionView,
  standing: Standing,
): z.infer<typeof subscriptionSchema> {
  const { plan, span, scheduledChange, pendingChange, card } = view;
  return {
    ...presentTerms(standing, plan, { ...view, planKey: plan.key }),
    status: statusWord(view),
    current_period_start: isoSeconds(span.start),
    current_period_end: isoSeconds(span.end),
    price_cents: view.priceCents,
    trial_ends_at: optionalInstant(view.trialEnd),
    cancel_at: optionalInstant(view.cancelAt),
    scheduled_change: scheduledChange && {
      ...presentUpcoming(scheduledChange),
      effective_at: isoSeconds(span.end),
    },
    pending_change: pendingChange && presentUpcoming(pendingChange),
    payment_method: card && { brand: card.brand, last4: card.last4 },
    managed: view.managed,
    suspended: view.suspended,
  };
}

export function presentPlanChange(
  askedPlanKey: string,
  { outcome, subscription, invoice, alsoCollectedCents, checkout, checkoutUrl }: PlanChange,
  standing: Standing,
): z.infer<typeof subscribeResponseSchema> {
  if (outcome === 'contact_sales') return { plan: askedPlanKey, status: 'contact_sales' };
  if (outcome === 'checkout') {
    if (!checkout || !checkoutUrl) throw new Error('Stripe gave a hosted checkout no address.');
    const { catalog } = standing;
    const plan = planInForce(catalog, askedPlanKey);
    return {
      ...presentTerms({ catalog, terms: planTerms(plan) }, plan, checkout.purchase),
      status: 'checkout_required',
      checkout_url: checkoutUrl,
      session_id: checkout.sessionId,
    };
  }
  return {
    ...presentSubscription(subscription, standing),
    outcome,
    amount_charged_cents: invoice?.amountDueCents ?? 0,
    also_collected_cents: alsoCollectedCents,
    carried_cents: invoice?.carriedCents ?? 0,
    invoice_id: invoice?.id ?? null,
  };
}

export const lineSchema = z.object({
  description: z.string(),
  amount_cents: z.int(),
  meter: z.string().nullable(),
  proration: z.boolean(),
});

export function presentLine(line: InvoiceLine): z.infer<typeof lineSchema> {
  const { description, amountCents, meterKey, proration } = line;
  return { description, amount_cents: amountCents, meter: meterKey, proration };
}

export const previewSchema = upcomingSchema.extend({
  change: z.enum(['start', 'upgrade', 'downgrade', 'unchanged']),
  amount_due_cents: z.int().describe('The lines, less any credit on the account.'),
  carried_cents: carriedSchema,
  effective_at: instant,
  lines: z.array(lineSchema),
  renews_at: instant.describe('When `price_cents` is next charged.'),
  trial_days: z.int(),
  also_collected_cents: z
    .int()
    .describe('Charged on confirming too, for other invoices. `effects` names them.'),
  ...explanationSchema.shape,
});

export type PreviewBody = z.infer<typeof previewSchema>;

export function presentPreview(preview: ChangePreview, explanation: Explanation): PreviewBody {
  return {
    ...presentUpcoming(preview.purchase),
    change: preview.kind,
    amount_due_cents: preview.amountDueCents,
    carried_cents: preview.carriedCents,
    effective_at: isoSeconds(preview.effectiveAt),
    lines: preview.lines.map(presentLine),
    renews_at: isoSeconds(preview.renewsAt),
    trial_days: preview.trialDays,
    also_collected_cents: explanation.alsoCollectedCents,
    ...presentExplanation(explanation),
  };
}
