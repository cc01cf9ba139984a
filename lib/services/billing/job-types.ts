import type { JobType } from '@/lib/infra/jobs';
import type { OrganizationJob } from '@/lib/services/define-job';

/** Enqueue it with a catalog edit. Checkout also makes whatever price it finds missing. */
export const SYNC_CATALOG_TO_STRIPE: JobType<Record<string, never>> = {
  name: 'sync-catalog-to-stripe',
};

export const RECONCILE_ORGANIZATION: OrganizationJob = { name: 'reconcile-organization' };

export const CLOSE_ORGANIZATION_PERIODS: OrganizationJob = { name: 'close-organization-months' };
