import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { instantSchema } from '@/lib/domain/time';
import { inSandbox } from '@/lib/sandbox/availability';
import { moveClock } from '@/lib/sandbox/move-clock';
import { clockSchema, presentClock } from '@/lib/sandbox/wire';

export const GET = defineRoute({
  route: 'GET /api/sandbox/clock',
  family: 'sandbox',
  summary: 'Read the clock',
  access: 'service',
  available: inSandbox,
  response: clockSchema,
  handle: ({ ctx }) => presentClock(ctx),
});

export const POST = defineRoute({
  route: 'POST /api/sandbox/clock',
  family: 'sandbox',
  summary: 'Move the clock forward',
  description: 'Answers once the renewals, webhooks and jobs that fall due on the way have run.',
  access: 'service',
  available: inSandbox,
  body: z.strictObject({
    now: instantSchema,
    frozen: z.boolean().default(false).describe('Otherwise the clock runs on from `now`.'),
  }),
  response: clockSchema,
  async handle({ ctx, body }) {
    await moveClock(ctx, () => body.now, body.frozen);
    return presentClock(ctx);
  },
});
