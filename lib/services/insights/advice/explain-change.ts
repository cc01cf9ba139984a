import { backingOf, termsAfter } from '@/lib/domain/billing/change-terms';
import { explainMove, type Explanation } from '@/lib/domain/billing/effects/explain-move';
import type { Move, MoveFacts } from '@/lib/domain/billing/effects/facts';
import { isUnpaid, UNPAID_STATUSES } from '@/lib/domain/billing/invoice';
import { unpaidRenewalOf } from '@/lib/domain/billing/snapshot';
import { addInterval } from '@/lib/domain/billing/subscription';
import { planInForce } from '@/lib/domain/catalog/lookup';
import type { Catalog } from '@/lib/domain/catalog/types';
import { termsOf, type Terms } from '@/lib/domain/terms';
import { countKeys } from '@/lib/services/accounts/keys/list-keys';
import { invoiceViewer } from '@/lib/services/billing/invoices/list-invoices';
import {
  describePurchase,
  getSubscription,
  type SubscriptionView,
} from '@/lib/services/billing/subscription/get-subscription';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';
import type { Context } from '@/lib/services/context';
import { readBook } from '@/lib/services/metering/read-book';

/** Everything that a previewed move would bring about. It reads our copy, which the preview has synced. */
export async function explainChange(
  ctx: Context,
  organizationId: string,
  move: Move,
): Promise<Explanation> {
  const view = await getSubscription(ctx, organizationId);
  const { organization, catalog } = await getTerms(ctx, organizationId);
  const book = await readBook(ctx, organizationId);
  const before = termsOf(catalog, organization, move.effectiveAt);
  const purchase = describePurchase(catalog, { ...view, planKey: view.plan.key });
  return explainMove({
    ...move,
    ...(await readUnpaid(ctx, view)),
    catalog,
    before,
    after: termsAfterMove(catalog, before, view, move),
    managed: view.managed,
    subscription: view.subscribed ? { ...view, purchase, periodEnd: view.span.end } : null,
    apiKeys: await countKeys(ctx.db, organizationId),
    webhookEndpoints: await ctx.db.webhookEndpoint.count({ where: { organizationId } }),
    levelOf: (gauge) => book.used(gauge, ctx.clock.now()),
  });
}

/** By the function that the change itself will go through. */
function termsAfterMove(
  catalog: Catalog,
  before: Terms,
  view: SubscriptionView,
  move: Move,
): Terms {
  const { kind, planKey, purchase, effectiveAt, renewsAt } = move;
  const subscription =
    purchase && renewsAt
      ? {
          seats: purchase.seats,
          createdAt: view.createdAt,
          periodStart: effectiveAt,
          periodEnd: kind === 'downgrade' ? addInterval(effectiveAt, purchase.interval) : renewsAt,
          trialEnd: view.trialEnd,
        }
      : undefined;
  const backing = backingOf(
    planInForce(catalog, planKey),
    { subscription, managedSince: null },
    false,
  );
  return termsAfter(catalog, before, { ...backing, planKey }, effectiveAt);
}

async function readUnpaid(
  ctx: Context,
  { organizationId, stripeSubscriptionId: id, span }: SubscriptionView,
): Promise<Pick<MoveFacts, 'unpaidRenewal' | 'unpaidUsage'>> {
  const rows = await ctx.db.invoice.findMany({
    where: { organizationId, status: { in: ['draft', ...UNPAID_STATUSES] } },
    orderBy: { sequence: 'asc' },
  });
  const toView = await invoiceViewer(ctx, organizationId);
  const renewal = id && unpaidRenewalOf(rows, { id, periodStart: span.start });
  return {
    unpaidRenewal: renewal ? toView(renewal) : null,
    unpaidUsage: rows.filter((row) => row.kind === 'usage' && isUnpaid(row)).map(toView),
  };
}
