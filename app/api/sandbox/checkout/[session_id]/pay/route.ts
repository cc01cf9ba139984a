import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { idSchema } from '@/lib/domain/text';
import { inSandbox } from '@/lib/sandbox/availability';
import { paySandboxCheckout } from '@/lib/sandbox/organizations';

export const POST = defineRoute({
  route: 'POST /api/sandbox/checkout/{session_id}/pay',
  family: 'sandbox',
  summary: 'Pay a checkout session with a test card',
  description: 'Answers once the webhooks have arrived. After a decline the session stays open.',
  access: 'service',
  available: inSandbox,
  params: z.object({ session_id: idSchema }),
  body: z.strictObject({ card: z.enum(['ok', 'declined']) }),
  response: z.object({ status: z.enum(['paid', 'declined']) }),
  errors: ['SUBSCRIPTION_CONFLICT'],
  handle: async ({ ctx, params, body }) => ({
    status: await paySandboxCheckout(ctx, params.session_id, body.card),
  }),
});
