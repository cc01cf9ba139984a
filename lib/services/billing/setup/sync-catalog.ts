import { isOnOffer, isSold, listPriceCents } from '@/lib/domain/billing/plan-change';
import { INTERVALS } from '@/lib/domain/billing/subscription';
import { planInForce } from '@/lib/domain/catalog/lookup';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import { ensurePortalConfiguration } from '@/lib/infra/stripe/portal';
import { ensurePrice, ensureProduct, type PriceSpec } from '@/lib/infra/stripe/prices';
import { withGateway } from '@/lib/services/billing/gateway';
import type { Turn } from '@/lib/services/billing/sync/turn';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';

/** Every price at which a new subscription can be bought today. */
export function pricesOnOffer(catalog: Catalog): { plan: Plan; prices: PriceSpec[] }[] {
  return catalog.plans
    .filter((plan) => isOnOffer(plan) && isSold(catalog, plan))
    .map((plan) => ({
      plan,
      prices: INTERVALS.flatMap((interval) => {
        const unitPriceCents = listPriceCents(plan, interval);
        return unitPriceCents === null ? [] : [{ planKey: plan.key, interval, unitPriceCents }];
      }),
    }));
}

/** Makes Stripe's products, prices and portal configuration match the catalog. Safe to repeat. */
export function syncCatalogToStripe(ctx: Context): Promise<{ products: number; prices: number }> {
  return withGateway(ctx, async ({ stripe }) => {
    const offers = pricesOnOffer(await getCatalog(ctx));
    for (const { plan, prices } of offers) {
      await ensureProduct(stripe, plan);
      for (const price of prices) await ensurePrice(stripe, plan, price);
    }
    await ensurePortalConfiguration(stripe);
    return { products: offers.length, prices: offers.flatMap(({ prices }) => prices).length };
  });
}

export async function priceIdFor({ ctx, stripe }: Turn, spec: PriceSpec): Promise<string> {
  return ensurePrice(stripe, planInForce(await getCatalog(ctx), spec.planKey), spec);
}
