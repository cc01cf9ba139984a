import type { Snapshot } from '@/lib/domain/billing/snapshot';
import {
  allowedChange,
  requireOfferedPlan,
  type PlanChoice,
} from '@/lib/domain/billing/plan-change';
import { assertAmount } from '@/lib/domain/billing/quote';
import { priceOf, type Purchase } from '@/lib/domain/billing/subscription';
import { createSubscription } from '@/lib/infra/stripe/change-subscription';
import { needsAuthentication } from '@/lib/infra/stripe/errors';
import { updateOrganization } from '@/lib/services/accounts/organizations/update-organization';
import type { Actor } from '@/lib/services/accounts/caller';
import { closeCheckoutsAndSync } from '@/lib/services/billing/checkout/close-checkouts';
import {
  checkoutPlace,
  openCheckout,
  prepareStart,
} from '@/lib/services/billing/checkout/start-checkout';
import { closeOtherTrialCheckouts } from '@/lib/services/billing/checkout/trials';
import type { InvoiceView } from '@/lib/services/billing/invoices/list-invoices';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import { sendOnce, type Turn } from '@/lib/services/billing/sync/turn';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { downgrade, findByStripeId, keepPlan, upgrade } from './apply-change';
import { getSubscription, type SubscriptionView } from './get-subscription';
import { previewStart } from './preview-change';
import { requestSalesContact } from './request-sales-contact';
import { assertValidChoice, resolveChoice } from './resolve-choice';
import { assertNotDeleted, noSubscription, takeCustomerTurn } from './self-service';

export interface PlanRequest extends PlanChoice {
  /** The billing contact. */
  email?: string;
  /** For the sales team. */
  message?: string;
  /** Refuses with `PREVIEW_OUTDATED` rather than charge anything else. */
  expectedAmountCents?: number;
  /** Refuses rather than start a subscription. */
  subscribersOnly?: boolean;
  /** False leaves out a trial that the organization could have. */
  trial?: boolean;
}

export interface PlanChange {
  outcome: 'started' | 'upgraded' | 'scheduled' | 'unchanged' | 'checkout' | 'contact_sales';
  previousPlanKey: string;
  /** As it is now: after a downgrade, still on the previous plan. */
  subscription: SubscriptionView;
  effectiveAt: Date;
  invoice: InvoiceView | null;
  /** What was paid on other invoices in the course of it. */
  alsoCollectedCents: number;
  /** The fee from the next renewal on. */
  nextPriceCents: number;
  /** With the outcome `checkout`: what would be bought, and where to pay for it. */
  checkout: { purchase: Purchase; sessionId: string } | null;
  checkoutUrl: string | null;
}

type Result = Pick<PlanChange, 'outcome'> & Partial<PlanChange>;

/** Sets the plan, so that sending the same request again changes and charges nothing more. */
export async function changePlan(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  request: PlanRequest,
): Promise<PlanChange> {
  await assertNotDeleted(ctx, organizationId);
  const before = await getSubscription(ctx, organizationId);
  const plan = requireOfferedPlan(await getCatalog(ctx), request.planKey, before.plan.key);
  let result: Result = { outcome: 'contact_sales' };
  if (plan.contactSales) {
    await requestSalesContact(ctx, actor, organizationId, request);
  } else {
    await assertValidChoice(ctx, organizationId, request);
    if (!before.subscribed) await closeOtherTrialCheckouts(ctx, actor, organizationId, plan.key);
    result = await takeCustomerTurn(ctx, actor, organizationId, (turn) => change(turn, request));
  }
  const subscription = await getSubscription(ctx, organizationId);
  return {
    previousPlanKey: before.plan.key,
    subscription,
    effectiveAt: ctx.clock.now(),
    invoice: null,
    alsoCollectedCents: 0,
    nextPriceCents: subscription.priceCents,
    checkout: null,
    checkoutUrl: null,
    ...result,
  };
}

async function change(turn: Turn, request: PlanRequest): Promise<Result> {
  const snapshot = await closeCheckoutsAndSync(turn);
  const result = await changeFrom(turn, snapshot, request);
  const unpaid = snapshot.invoices.filter(({ status }) => status !== 'paid');
  const { _sum: paid } = await turn.ctx.db.invoice.aggregate({
    where: {
      organizationId: turn.organizationId,
      stripeInvoiceId: { in: unpaid.map(({ stripeInvoiceId }) => stripeInvoiceId) },
      status: 'paid',
    },
    _sum: { amountDueCents: true },
  });
  return { ...result, alsoCollectedCents: Number(paid.amountDueCents ?? 0) };
}

async function changeFrom(turn: Turn, snapshot: Snapshot, request: PlanRequest): Promise<Result> {
  const { ctx, actor, organizationId } = turn;
  const { live } = snapshot;
  if (!live && request.subscribersOnly) throw noSubscription();
  const catalog = await getCatalog(ctx);
  const to = await resolveChoice(ctx, organizationId, request, live);
  await updateOrganization(ctx, actor, organizationId, { billingEmail: request.email });
  if (!live) return start(turn, snapshot, to, request);

  const common = { previousPlanKey: live.planKey, nextPriceCents: priceOf(to) };
  switch (allowedChange(catalog, snapshot, live, to)) {
    case 'unchanged':
      await keepPlan(turn, live);
      return { ...common, outcome: 'unchanged' };
    case 'downgrade':
      await downgrade(turn, live, to);
      return { ...common, outcome: 'scheduled', effectiveAt: live.periodEnd };
    case 'upgrade': {
      const invoice = await upgrade(turn, snapshot, live, to, request.expectedAmountCents);
      return { ...common, outcome: 'upgraded', invoice };
    }
  }
}

/** With the card on file. With none, or one that needs its holder present, through checkout. */
async function start(
  turn: Turn,
  snapshot: Snapshot,
  to: Purchase,
  request: PlanRequest,
): Promise<Result> {
  const { ctx, actor, organizationId, stripe } = turn;
  const { card, subscriptions } = snapshot;
  const { amountDueCents } = await previewStart(ctx, actor, organizationId, to);
  assertAmount(request.expectedAmountCents, amountDueCents);
  const subscription = await prepareStart(turn, snapshot, to, request.trial);
  if (card) {
    try {
      const basis = ['subscribe', subscription.customerId, subscriptions.length];
      await sendOnce(turn, basis, (key) => createSubscription(stripe, subscription, card.id, key));
      const { live } = await sync(turn);
      const invoice = await findByStripeId(turn, live?.latestInvoiceId ?? null);
      return { outcome: 'started', invoice };
    } catch (error) {
      if (!needsAuthentication(error)) throw error;
    }
  }
  const session = await openCheckout(turn, subscription, checkoutPlace(ctx, { mode: 'hosted' }));
  return {
    outcome: 'checkout',
    nextPriceCents: priceOf(to),
    checkout: { purchase: to, sessionId: session.id },
    checkoutUrl: session.url,
  };
}
