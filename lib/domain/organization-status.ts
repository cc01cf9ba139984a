/** An organization has the first of these that applies. `free` has no subscription. */
export const ORGANIZATION_STATUSES = [
  'deleted',
  'suspended',
  'managed',
  'past_due',
  'cancelling',
  'trialing',
  'active',
  'free',
] as const;

export type OrganizationStatus = (typeof ORGANIZATION_STATUSES)[number];
