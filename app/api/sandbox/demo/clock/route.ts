import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { inSandbox } from '@/lib/sandbox/availability';
import { CLOCK_STEPS, takeClockStep } from '@/lib/sandbox/demo-clock';
import { demoClockSchema, presentDemoClock } from '@/lib/sandbox/wire';

export const GET = defineRoute({
  route: 'GET /api/sandbox/demo/clock',
  family: 'sandbox',
  summary: 'Read the clock, and the moves on offer',
  access: { role: 'viewer', sessionOnly: true },
  available: inSandbox,
  response: demoClockSchema,
  handle: ({ ctx, organizationId }) => presentDemoClock(ctx, organizationId),
});

export const POST = defineRoute({
  route: 'POST /api/sandbox/demo/clock',
  family: 'sandbox',
  summary: 'Move the clock by a day, to the next renewal, or past month close',
  access: { role: 'viewer', sessionOnly: true },
  available: inSandbox,
  body: z.strictObject({ step: z.enum(CLOCK_STEPS) }),
  response: demoClockSchema,
  errors: ['SUBSCRIPTION_CONFLICT'],
  async handle({ ctx, organizationId, body }) {
    await takeClockStep(ctx, organizationId, body.step);
    return presentDemoClock(ctx, organizationId);
  },
});
