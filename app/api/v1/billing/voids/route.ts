import { readFilter, voidedSchema, voidEventsSchema } from '@/lib/api/core/voids';
import { defineRoute } from '@/lib/api/define-route';
import { describeTotals, voidEvents } from '@/lib/services/metering/voids/void-events';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/voids',
  family: 'core',
  summary: 'Void the events that match a filter',
  description:
    'Their periods are priced again as if they had never been sent. If the call is cut short, send it again.',
  access: 'admin',
  body: voidEventsSchema,
  response: voidedSchema,
  async handle({ ctx, caller, body: { organization_id, filter, reason, dry_run } }) {
    const request = {
      organizationId: organization_id,
      filter: readFilter(filter),
      reason,
      dryRun: dry_run,
    };
    return describeTotals(await voidEvents(ctx, caller, request));
  },
});
