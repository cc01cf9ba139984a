import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { FeatureValue, Plan } from '@/lib/domain/catalog/types';
import { featuresOf } from '@/lib/domain/terms';
import type { Context } from '@/lib/services/context';
import { readBook } from './read-book';
import { meterStatus, type MeterStatus } from './list-meters';

export interface Entitlements {
  organizationId: string;
  plan: Plan;
  suspended: boolean;
  features: Record<string, FeatureValue>;
  meters: MeterStatus[];
}

/** All that the organization may do now, from one consistent read. */
export async function getEntitlements(ctx: Context, organizationId: string): Promise<Entitlements> {
  const book = await readBook(ctx, organizationId);
  const { catalog, terms, suspended } = book;
  return {
    organizationId,
    plan: terms.plan,
    suspended,
    features: featuresOf(catalog, terms),
    meters: activeMeters(catalog).map((meter) => meterStatus(book, meter)),
  };
}
