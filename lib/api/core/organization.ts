import { z } from 'zod';
import { isoSeconds } from '@/lib/domain/time';
import type { Organization } from '@/lib/infra/database/types';

export const organizationSchema = z.object({
  id: z.string(),
  name: z.string(),
  billing_email: z.string().nullable().describe('Where alerts and payment notices go.'),
  created_at: z.iso.datetime(),
});

export function presentOrganization(
  organization: Organization,
): z.infer<typeof organizationSchema> {
  const { id, name, billingEmail, createdAt } = organization;
  return { id, name, billing_email: billingEmail, created_at: isoSeconds(createdAt) };
}
