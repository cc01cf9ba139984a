import { z } from 'zod';
import { explanationSchema, presentExplanation } from '@/lib/api/core/effects';
import { defineRoute } from '@/lib/api/define-route';
import { isoSeconds } from '@/lib/domain/time';
import { previewCancellation } from '@/lib/services/billing/subscription/preview-change';
import { explainChange } from '@/lib/services/insights/advice/explain-change';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/subscription/cancellation',
  family: 'core',
  summary: 'Preview cancelling the subscription',
  access: { role: 'billing' },
  response: explanationSchema.extend({ ends_at: z.iso.datetime() }),
  errors: ['SUBSCRIPTION_CONFLICT'],
  async handle({ ctx, organizationId }) {
    const move = await previewCancellation(ctx, organizationId);
    const explanation = await explainChange(ctx, organizationId, move);
    return { ends_at: isoSeconds(move.effectiveAt), ...presentExplanation(explanation) };
  },
});
