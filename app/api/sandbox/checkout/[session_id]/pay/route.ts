import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { idSchema } from '@/lib/domain/text';
import { inSandbox } from '@/lib/sandbox/availability';
import { settleStripe } from '@/lib/sandbox/move-clock';
import { payCheckout } from '@/lib/sandbox/stripe/customer-actions';
import { stripeSimulator } from '@/lib/sandbox/stripe/simulator';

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
  async handle({ ctx, params, body }) {
    const outcome = await payCheckout(stripeSimulator(ctx), params.session_id, body.card);
    await settleStripe(ctx);
    return { status: outcome === 'ok' ? ('paid' as const) : ('declined' as const) };
  },
});
