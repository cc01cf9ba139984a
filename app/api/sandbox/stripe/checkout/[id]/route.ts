import { defineRoute } from '@/lib/api/define-route';
import { cardFormSchema } from '@/lib/sandbox/stripe/pages/card-form';
import { checkoutPage } from '@/lib/sandbox/stripe/pages/checkout';
import { FORM, PAGE, readForm } from '@/lib/sandbox/stripe/pages/declaration';
import { stripeSimulator } from '@/lib/sandbox/stripe/simulator';

export const GET = defineRoute({
  ...PAGE,
  route: 'GET /api/sandbox/stripe/checkout/{id}',
  summary: 'Show the simulated checkout page',
  handle: ({ ctx, params }) => checkoutPage(stripeSimulator(ctx), params.id),
});

export const POST = defineRoute({
  ...FORM,
  route: 'POST /api/sandbox/stripe/checkout/{id}',
  summary: 'Pay on the simulated checkout page',
  handle: async ({ ctx, params, request }) =>
    checkoutPage(stripeSimulator(ctx), params.id, await readForm(request, cardFormSchema)),
});
