import {
  planChoiceSchema,
  presentPreview,
  previewSchema,
  toPlanChoice,
} from '@/lib/api/core/subscription';
import { defineRoute } from '@/lib/api/define-route';
import { PAYING_ACCESS, SUBSCRIPTION_ERRORS } from '@/lib/api/payments';
import { emailSchema } from '@/lib/domain/text';
import { previewChange } from '@/lib/services/billing/subscription/preview-change';
import { explainChange } from '@/lib/services/insights/advice/explain-change';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/subscription/preview',
  family: 'core',
  summary: 'Preview a plan change',
  description:
    'Subscribing with the same choice within an hour charges this amount. A change of billing cycle can differ by the seconds that confirming takes.',
  access: PAYING_ACCESS,
  body: planChoiceSchema.extend({
    email: emailSchema.optional().describe('Ignored, so that one body serves both calls.'),
  }),
  response: previewSchema,
  errors: [...SUBSCRIPTION_ERRORS, 'INVALID_PLAN'],
  async handle({ ctx, caller, organizationId, body }) {
    const preview = await previewChange(ctx, caller, organizationId, toPlanChoice(body));
    return presentPreview(preview, await explainChange(ctx, organizationId, preview));
  },
});
