import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { readBytes } from '@/lib/api/read-input';
import { receiveClerkWebhook } from '@/lib/services/accounts/organizations/receive-clerk-webhook';

export const POST = defineRoute({
  route: 'POST /api/webhooks/clerk',
  family: 'operations',
  summary: "Receive Clerk's webhook",
  description: 'Answers only when `CLERK_WEBHOOK_SIGNING_SECRET` is set.',
  access: 'public',
  available: (ctx) => ctx.config.clerk?.webhookSecret !== undefined,
  rawBody: { contentType: 'application/json' },
  response: z.object({ status: z.enum(['applied', 'stale', 'ignored']) }),
  errors: ['INVALID_SIGNATURE'],
  handle: async ({ ctx, request }) => ({
    status: await receiveClerkWebhook(ctx, request.headers, await readBytes(request)),
  }),
});
