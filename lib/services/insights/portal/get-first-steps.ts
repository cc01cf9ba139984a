import { activeMeters, primaryMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import { allowanceFor } from '@/lib/domain/terms';
import type { Context } from '@/lib/services/context';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';

interface FirstSteps {
  hasKey: boolean;
  hasUsage: boolean;
  /** A meter on which the organization's terms let an event through, for the example request. */
  meter: Meter;
}

export async function getFirstSteps(ctx: Context, organizationId: string): Promise<FirstSteps> {
  const [{ catalog, terms }, key, counter] = await Promise.all([
    getTerms(ctx, organizationId),
    ctx.db.apiKey.findFirst({
      where: { organizationId, revokedAt: null, role: { not: 'viewer' } },
    }),
    ctx.db.usageCounter.findFirst({ where: { organizationId } }),
  ]);
  const primary = primaryMeter(catalog);
  const usable = [primary, ...activeMeters(catalog)].find((meter) => {
    const { limit, policy } = allowanceFor(terms, meter);
    return limit !== 0 || policy !== 'hard_limit';
  });
  return { hasKey: key !== null, hasUsage: counter !== null, meter: usable ?? primary };
}
