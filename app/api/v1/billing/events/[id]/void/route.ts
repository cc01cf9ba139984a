import { voidedSchema, voidEventSchema } from '@/lib/api/core/voids';
import { defineRoute } from '@/lib/api/define-route';
import { idParamsSchema } from '@/lib/api/params';
import { describeTotals, voidEvent } from '@/lib/services/metering/voids/void-events';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/events/{id}/void',
  family: 'core',
  summary: 'Void an event',
  description:
    'Its period is priced again as if it had never been sent. Its id stays used, and voiding twice changes nothing.',
  access: 'admin',
  params: idParamsSchema,
  body: voidEventSchema,
  response: voidedSchema,
  async handle({ ctx, caller, params, body: { organization_id, reason, dry_run } }) {
    const request = {
      organizationId: organization_id,
      eventId: params.id,
      reason,
      dryRun: dry_run,
    };
    return describeTotals(await voidEvent(ctx, caller, request));
  },
});
