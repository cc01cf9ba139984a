import { z } from 'zod';
import { isoSeconds } from '@/lib/domain/time';
import { idSchema } from '@/lib/domain/text';
import type { CancellationRow, SalesRequestRow } from '@/lib/services/billing/list-feedback';
import { pageSchema } from './paging';

export const feedbackQuerySchema = pageSchema
  .extend({ organization_id: idSchema.optional() })
  .transform(({ organization_id, ...page }) => ({ ...page, organizationId: organization_id }));

const originSchema = z.object({
  id: z.string(),
  organization_id: z.string(),
  organization_name: z.string(),
  plan: z.string(),
  created_at: z.iso.datetime(),
});

const text = z.string().nullable();

export const salesRequestSchema = originSchema.extend({ email: text, message: text });
export const cancellationSchema = originSchema.extend({ reason: text, feedback: text });

export function presentSalesRequest(row: SalesRequestRow): z.infer<typeof salesRequestSchema> {
  return { ...presentOrigin(row), email: row.email, message: row.message };
}

export function presentCancellation(row: CancellationRow): z.infer<typeof cancellationSchema> {
  return { ...presentOrigin(row), reason: row.reason, feedback: row.feedback };
}

function presentOrigin(row: SalesRequestRow | CancellationRow): z.infer<typeof originSchema> {
  return {
    id: row.id,
    organization_id: row.organizationId,
    organization_name: row.organizationName,
    plan: row.planKey,
    created_at: isoSeconds(row.createdAt),
  };
}
