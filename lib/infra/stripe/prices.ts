import type Stripe from 'stripe';
import type { Interval } from '@/lib/domain/billing/subscription';
import { isRefusal, undefinedIfMissing } from './errors';
import { TAGS } from './wire';

export interface ProductSpec {
  key: string;
  name: string;
  description: string;
}

export interface PriceSpec {
  planKey: string;
  interval: Interval;
  unitPriceCents: number;
}

/** What one of our prices stands for. Undefined for any other price in the account. */
export function toPriceSpec(price: Stripe.Price): PriceSpec | undefined {
  const planKey = price.metadata[TAGS.plan];
  if (planKey === undefined) return undefined;
  const interval = price.recurring?.interval === 'year' ? 'year' : 'month';
  return { planKey, interval, unitPriceCents: price.unit_amount ?? 0 };
}

/** A price never changes, so each remembered one saves a request for good. */
export type PriceReader = (priceId: string) => Promise<PriceSpec | undefined>;

export function createPriceReader(stripe: Stripe): PriceReader {
  const known = new Map<string, PriceSpec | undefined>();
  return async (priceId) => {
    if (!known.has(priceId)) {
      known.set(priceId, toPriceSpec(await stripe.v1.prices.retrieve(priceId)));
    }
    return known.get(priceId);
  };
}

export const productIdOf = (planKey: string): string => `headroom_${planKey}`;

/** The amount is part of the key, so an edit makes a new price and leaves subscribers on theirs. */
function lookupKeyOf({ planKey, interval, unitPriceCents }: PriceSpec): string {
  return `headroom_${planKey}_${interval}_${unitPriceCents}`;
}

export async function findPrice(
  stripe: Stripe,
  spec: PriceSpec,
): Promise<Stripe.Price | undefined> {
  return (await stripe.v1.prices.list({ lookup_keys: [lookupKeyOf(spec)] })).data[0];
}

export async function ensureProduct(stripe: Stripe, plan: ProductSpec): Promise<void> {
  const id = productIdOf(plan.key);
  const { name, description } = plan;
  const find = (): Promise<Stripe.Product | undefined> =>
    stripe.v1.products.retrieve(id).catch(undefinedIfMissing);
  const product = await findOrCreate(find, () =>
    stripe.v1.products.create({
      id,
      name,
      description: description || undefined,
      metadata: { [TAGS.plan]: plan.key },
    }),
  );
  if (!product.active || product.name !== name || (product.description ?? '') !== description) {
    await stripe.v1.products.update(id, { name, description, active: true });
  }
}

/** The id of a price that can be sold, made along with its product if need be. */
export async function ensurePrice(
  stripe: Stripe,
  plan: ProductSpec,
  spec: PriceSpec,
): Promise<string> {
  const price = await findOrCreate(
    () => findPrice(stripe, spec),
    async () => {
      await ensureProduct(stripe, plan);
      return stripe.v1.prices.create({
        product: productIdOf(plan.key),
        currency: 'usd',
        unit_amount: spec.unitPriceCents,
        recurring: { interval: spec.interval },
        lookup_key: lookupKeyOf(spec),
        metadata: { [TAGS.plan]: plan.key },
      });
    },
  );
  if (!price.active) await stripe.v1.prices.update(price.id, { active: true });
  return price.id;
}

/** Stripe refuses a second object with the same id or key, so the loser of a race looks again. */
async function findOrCreate<T>(
  find: () => Promise<T | undefined>,
  create: () => Promise<T>,
): Promise<T> {
  try {
    return (await find()) ?? (await create());
  } catch (error) {
    const winner = isRefusal(error) ? await find() : undefined;
    if (winner === undefined) throw error;
    return winner;
  }
}
