import type { JobType } from '@/lib/infra/jobs';

export type OrganizationJob = JobType<{ organizationId: string }>;

/** Enqueue it with a catalog edit. Checkout also makes whatever price it finds missing. */
export const SYNC_CATALOG_TO_STRIPE: JobType<Record<string, never>> = {
  name: 'sync-catalog-to-stripe',
};

/** Enqueue it when an organization's name or billing address changes. */
export const SYNC_CUSTOMER_CONTACT: OrganizationJob = { name: 'sync-customer-contact' };

export const RECONCILE_ORGANIZATION: OrganizationJob = { name: 'reconcile-organization' };

export const CLOSE_ORGANIZATION_MONTHS: OrganizationJob = { name: 'close-organization-months' };
