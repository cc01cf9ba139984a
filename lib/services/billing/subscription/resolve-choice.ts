import { resolvePurchase, type PlanChoice } from '@/lib/domain/billing/plan-change';
import { assertSeatsCover } from '@/lib/domain/billing/seats';
import type { Purchase } from '@/lib/domain/billing/subscription';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';
import type { Context } from '@/lib/services/context';
import { readBook } from '@/lib/services/metering/read-book';
import { getSubscription } from './get-subscription';

/** Exactly what would be bought, or why it cannot be. */
export async function resolveChoice(
  ctx: Context,
  organizationId: string,
  choice: PlanChoice,
  current: Purchase | undefined,
): Promise<Purchase> {
  const { catalog, terms } = await getTerms(ctx, organizationId);
  const to = resolvePurchase(catalog, choice, current);
  const [book, now] = [await readBook(ctx, organizationId), ctx.clock.now()];
  assertSeatsCover({ catalog, terms, now }, (gauge) => book.used(gauge, now), current, to);
  return to;
}

/** By our copy, so that bad input is refused without a call to Stripe. */
export async function assertValidChoice(
  ctx: Context,
  organizationId: string,
  choice: PlanChoice,
): Promise<void> {
  const view = await getSubscription(ctx, organizationId);
  const current = view.subscribed ? { ...view, planKey: view.plan.key } : undefined;
  await resolveChoice(ctx, organizationId, choice, current);
}
