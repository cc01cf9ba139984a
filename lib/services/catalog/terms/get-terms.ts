import type { Catalog } from '@/lib/domain/catalog/types';
import { termsOf, type Terms } from '@/lib/domain/terms';
import type { Organization } from '@/lib/infra/database/types';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';

export async function getTerms(
  ctx: Context,
  organizationId: string,
): Promise<{ organization: Organization; catalog: Catalog; terms: Terms }> {
  // In this order, the catalog is new enough to hold the organization's plan.
  const organization = await getOrganization(ctx.db, organizationId);
  const catalog = await getCatalog(ctx);
  return { organization, catalog, terms: termsOf(catalog, organization, ctx.clock.now()) };
}
