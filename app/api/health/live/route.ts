import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';

export const GET = defineRoute({
  route: 'GET /api/health/live',
  family: 'operations',
  summary: 'Ask whether the process answers',
  access: 'public',
  response: z.object({ status: z.literal('ok') }),
  handle: () => ({ status: 'ok' as const }),
});
