import {
  checkRequestSchema,
  checkResponseSchema,
  METERING_ACCESS,
  presentCheck,
} from '@/lib/api/core/metering';
import { defineRoute } from '@/lib/api/define-route';
import { checkUsage } from '@/lib/services/metering/check-usage';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/check',
  family: 'core',
  summary: 'Ask whether usage would be allowed',
  description: 'Stores and reserves nothing. To be sure of the units, place a hold.',
  access: METERING_ACCESS,
  metering: true,
  body: checkRequestSchema,
  response: checkResponseSchema,
  errors: ['INVALID_API_KEY'],
  handle: async ({ ctx, caller, organizationId, body }) =>
    presentCheck(await checkUsage(ctx, { caller, organizationId }, body)),
});
